"""`g-core fuzz`: compare an engine with the reference on random queries."""

from argparse import ArgumentParser, Namespace
from contextlib import closing
from dataclasses import replace
from functools import partial
from pathlib import Path
from shlex import quote

from spec_interp.cli.console import Progress, UsageError, write_output
from spec_interp.cli.engine_options import add_engine, check_engine, opener_from
from spec_interp.cli.feature_options import add_features, features_from, words
from spec_interp.cli.options import positive_count, whole_number
from spec_interp.generators.features.sets import VALID, Features
from spec_interp.model.errors import did_you_mean
from spec_interp.oracle.child import unwinding_on_signals
from spec_interp.oracle.engines import language
from spec_interp.oracle.fuzzing import report, saving
from spec_interp.oracle.fuzzing.campaign import Finding, Signature, Tally, fuzz
from spec_interp.oracle.fuzzing.fitting import Fit, fit
from spec_interp.oracle.fuzzing.plan import Plan, TranslatedPlan


def configure(parser: ArgumentParser) -> None:
    add_engine(parser, timeout=10)
    add_features(parser)
    add = partial(parser.add_argument, metavar="N")
    add("--seed", type=whole_number, default=0, help="the first seed (default: 0)")
    add("--count", type=positive_count, default=1000, help="seeds, one query each (default: 1000)")
    add("--size", type=positive_count, help="the most nodes in a graph (default: mostly 5)")
    add("--require", action="extend", type=words, default=[], metavar="A,B",
        help="features that every query has, such as path-variables")  # fmt: skip
    add("--jobs", type=positive_count, default=1, help="processes (default: 1)")
    add("-o", "--output", type=Path, default=Path("findings"), metavar="FOLDER",
        help="where disagreements are saved (default: findings)")  # fmt: skip


def _required(names: list[str], allowed: Features) -> Features:
    for name in (name for name in names if name not in allowed):
        hint = did_you_mean(name, allowed) or "`g-core features` lists those that there are"
        raise UsageError(f"no query of this run can have the feature `{name}`", hint)
    return frozenset(names)


def run(args: Namespace) -> int:
    check_engine(args)
    opener = opener_from(args)
    asked = features_from(args)
    features = VALID if asked is None else asked
    wanted = features, _required(args.require, features), args.size
    plan = Plan(*wanted)
    if args.engine:
        plan = TranslatedPlan(*wanted, language=language(args.engine, args.known_faults))
        script_for = partial(saving.for_library, args.engine, args.known_faults)
    else:
        script_for = partial(saving.for_command, args.engine_command, args.timeout)
    if args.output.exists() and not args.output.is_dir():
        raise UsageError(f"{args.output} is not a folder")
    fitted: Fit | None = None
    with unwinding_on_signals(), closing(opener()) as engine, Progress() as progress:
        title = f"{engine.name} {engine.version}".strip()
        if asked is None and not args.engine:
            progress.show("finding out what the engine answers")
            plan = replace((fitted := fit(engine)).plan, required=plan.required, size=plan.size)

    saved: dict[Signature | None, str] = {}

    def save(finding: Finding) -> str:
        stem, found = args.output / f"{args.engine or 'engine'}-{finding.seed}", finding.trial
        shown = saving.save(stem, title, found, script_for(title, found), args.timeout)
        files = f"{stem}.json, .md and .py{'' if shown else ', which does not show it'}"
        return f"saved as {files}\nsee: g-core case {quote(f'{stem}.json')}"

    total, seeds = Tally(), range(args.seed, args.seed + args.count)
    tallies = fuzz(opener, plan, seeds, args.jobs)
    try:
        with unwinding_on_signals(), closing(tallies), Progress() as progress:
            for tally in tallies:
                total.add(tally)
                for finding in tally.findings:  # at once, so that an interrupt loses nothing
                    if finding.group not in saved:
                        saved[finding.group] = save(finding)
                done = f"{total.statuses.total():,} of {args.count:,}"
                progress.show(f"{done}, {len(total.findings):,} disagreements")
    finally:
        if total.statuses:
            write_output(report.as_text(title, args.seed, total, saved, fitted).encode())
    return 1 if total.findings else 3 if total.is_too_few else 0
