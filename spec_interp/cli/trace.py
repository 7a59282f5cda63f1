"""`g-core trace`: show how the rules arrive at a query's result."""

import os
from argparse import ArgumentParser, Namespace
from collections.abc import Callable

from spec_interp.api.catalog import Catalog
from spec_interp.cli import options
from spec_interp.cli.case_options import ABOUT, add_suite, case_named
from spec_interp.cli.clock import limited
from spec_interp.cli.console import UsageError, report, say, write_output
from spec_interp.cli.outputs import output_format
from spec_interp.model.errors import GCoreError
from spec_interp.model.limits import Limits
from spec_interp.model.result import Failure
from spec_interp.oracle.suite.cases import Case
from spec_interp.trace.evaluation import derive
from spec_interp.trace.latex import to_latex
from spec_interp.trace.page import to_page
from spec_interp.trace.steps import Detail
from spec_interp.trace.text import to_text

_WRITERS = {"text": to_text, "html": to_page, "latex": to_latex}
_EXTENSIONS = {".html": "html", ".htm": "html", ".tex": "latex"}
_INPUTS = "file", "text", "graphs", "tables", "parameters", "default"
_DETAIL = {
    "depth": "levels of the tree (default: all)",
    "rows": "rows of each table; nodes, edges and paths of each graph (default: %(default)s)",
    "repeats": "applications of a rule that is applied per binding or group (default: %(default)s)",
}


def configure(parser: ArgumentParser) -> None:
    options.add_query(parser)
    options.add_catalog(parser)
    group = parser.add_argument_group("case")
    group.add_argument("--case", metavar="ID", help=f"in place of a query and data: {ABOUT}")
    add_suite(group)
    add = parser.add_argument_group("derivation").add_argument
    about = "default: that of -o's extension (.html, .tex), else text"
    add("--format", choices=tuple(_WRITERS), help=about)
    add("-o", "--output", default="-", metavar="FILE", help="write to this file")
    for name, what in _DETAIL.items():
        default = getattr(Detail, name)
        add(
            f"--{name}",
            type=options.positive_count,
            default=default,
            metavar="N",
            help=f"show this many {what}",
        )
    options.add_limits(parser)


def run(args: Namespace) -> int:
    if args.case is None:
        if args.suite is not None:
            raise UsageError("--suite goes with --case")
        _trace(args, lambda: options.catalog_from(args))
    elif any(getattr(args, name) not in (None, []) for name in _INPUTS):
        raise UsageError("--case brings its own query and data", "leave out the others")
    else:
        _trace_case(case_named(args.case, args.suite), args)
    return 0


def _trace_case(case: Case, args: Namespace) -> None:
    """The case's limits hold unless an option changes them. The error it expects is no failure."""
    limits = {k: v for k, v in case.own_limits.items() if getattr(args, k) == getattr(Limits, k)}
    try:
        _trace(Namespace(**vars(args) | limits | {"text": case.query}), lambda: case.catalog)
    except GCoreError as error:
        if not (isinstance(case.expected, Failure) and case.expected.code == error.code):
            raise
        report(error)
        say(f"The case expects a `{error.code}` error.")


def _trace(args: Namespace, load: Callable[[], Catalog]) -> None:
    named = _EXTENSIONS.get(os.path.splitext(args.output)[1].lower(), "text")
    write = _WRITERS[output_format(args.output, args.format or named)]
    limits = options.limits_from(args)
    detail = Detail(**{name: getattr(args, name) for name in _DETAIL})
    # Evaluation has a deadline of its own, so that what was derived in time is still written.
    query, catalog = limited(lambda: (options.query_from(args), load()), limits)
    derivation = derive(query, catalog, detail, limits, report)
    write_output(write(derivation).encode(errors="backslashreplace"), args.output)
    if isinstance(derivation.outcome, GCoreError):
        raise derivation.outcome
