"""`g-core conformance`: run the conformance suite on this interpreter or on another engine."""

import os
from argparse import ArgumentParser, Namespace
from contextlib import closing

from spec_interp.cli.console import Progress, UsageError, report, say, write_output
from spec_interp.cli.engine_options import add_engine, check_engine, opener_from
from spec_interp.cli.feature_options import add_features, features_from, words
from spec_interp.cli.options import add_parser, parser_from
from spec_interp.model.errors import GCoreWarning, did_you_mean
from spec_interp.oracle.child import unwinding_on_signals
from spec_interp.oracle.engine import Engine, Reference
from spec_interp.oracle.suite.cases import TAGS, Case, load_cases
from spec_interp.oracle.suite.page import as_html
from spec_interp.oracle.suite.progress import Run, counts, covered
from spec_interp.oracle.suite.reports import as_json, as_junit, as_text
from spec_interp.oracle.suite.runner import (
    NothingSelected,
    Outcome,
    known_failures,
    run_case,
    select,
)

_FORMATS = {"json": as_json, "junit": as_junit, "html": as_html}
_BY_EXTENSION = {".json": "json", ".xml": "junit", ".html": "html", ".htm": "html"}


def configure(parser: ArgumentParser) -> None:
    about = "case files, or folders of them (default: the suite that comes with g-core)"
    parser.add_argument("places", nargs="*", metavar="PATH", help=about)
    add_engine(parser, timeout=30, or_reference=True)
    add_features(parser)
    add_parser(parser)
    about = "Each may be repeated, or list several with commas."
    filters = parser.add_argument_group("filters", about)
    for name, about in {
        "tag": ", ".join(TAGS),
        "rule": "a rule, a ruling, or the start of one: match.edge, M1, match",
        "id": "a case's id, its start, or a pattern with *",
    }.items():
        filters.add_argument(
            f"--{name}", action="extend", type=words, default=[], metavar=name.upper(), help=about
        )
    add = parser.add_argument_group("report").add_argument
    add("--known-failures", metavar="FILE", help="the ids of cases that may fail, one on a line")
    add(
        "--format", choices=("text", *_FORMATS), help="(default: by the extension of -o, else text)"
    )
    add("--by-rule", action="store_true", help="in the text, also count the cases of each rule")
    add("-o", "--output", metavar="FILE", help="write the report here")


def run(args: Namespace) -> int:
    check_engine(args)
    features, every = features_from(args), load_cases(*args.places)
    ours = args.engine is None and args.engine_command is None
    try:
        cases = select(
            every,
            tags=args.tag,
            rules=args.rule,
            ids=args.id,
            features=features,
            for_reference=ours,
        )
    except NothingSelected as nothing:
        raise UsageError(nothing.message, nothing.hint) from None
    known = _known(args.known_failures, every)
    if args.output and not os.path.isdir(folder := os.path.dirname(args.output) or "."):
        raise UsageError(f"there is no folder `{folder}` to write the report in")
    if args.parser and not ours:
        raise UsageError("--parser chooses this interpreter's parser, not another engine's")
    reference = Reference(args.evaluator or "planner", parser=parser_from(args))
    engine = reference if ours else opener_from(args)()
    with unwinding_on_signals(), closing(engine):
        outcomes = _outcomes(cases, engine, known)
    lasting = (place for place in args.places if os.path.isfile(place) or os.path.isdir(place))
    places = {case.id: place for place in lasting for case in load_cases(place)}
    levels = 0 if args.places else covered(every, cases)
    done = Run(engine.name, engine.version, outcomes, levels, places)
    extension = os.path.splitext(args.output or "")[1].lower()
    form = args.format or _BY_EXTENSION.get(extension, "text")
    written = as_text(done, by_rule=args.by_rule) if form == "text" else _FORMATS[form](done)
    write_output(written.encode(), args.output)
    if args.output not in (None, "-"):
        say(done.summary)
    totals = counts(done.outcomes)
    if totals["failed"] or totals["unexpected-pass"]:
        return 1
    return 3 if totals["undecided"] or totals["skipped"] == len(cases) else 0


def _known(path: str | None, cases: list[Case]) -> set[str]:
    listed, ids = known_failures(path) if path is not None else [], {case.id for case in cases}
    for stale in (name for name in listed if name not in ids):
        report(
            GCoreWarning(f"{path}: no case has the id `{stale}`", None, did_you_mean(stale, ids))
        )
    return set(listed)


def _outcomes(cases: list[Case], engine: Engine, known: set[str]) -> list[Outcome]:
    outcomes: list[Outcome] = []
    failed = 0
    with Progress() as progress:
        for number, case in enumerate(cases, 1):
            progress.show(f"{number} of {len(cases)}, {failed} failed: {case.id}")
            outcomes.append(run_case(case, engine, known))
            failed += outcomes[-1].status == "failed"
    return outcomes
