"""`g-core verify`: say whether the language allows another engine's result."""

import os
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from contextlib import suppress
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

from spec_interp.cli import options
from spec_interp.cli.clock import limited
from spec_interp.cli.console import report, write_output
from spec_interp.cli.inputs import claim_standard_input
from spec_interp.formats.document import Document, Options
from spec_interp.formats.json_text import Cursor
from spec_interp.formats.reading import load_result
from spec_interp.formats.results import RESULT_KEYS, result_from_json
from spec_interp.model.errors import GCoreError, printable
from spec_interp.model.limits import Limits
from spec_interp.model.result import Result
from spec_interp.verdict import BUDGET, TOLERANCE, judge, judge_refusal

_EXIT = {"allowed": 0, "rejected": 1, "undecided": 3}


def configure(parser: ArgumentParser) -> None:
    options.add_query(parser)
    add = parser.add_argument_group("verdict").add_argument
    about = """the engine's graph or table, or {"error": CODE}; - is standard input"""
    add("--result", required=True, metavar="FILE", help=about)
    about = f"steps that the search among ties may take (default: {BUDGET:,})"
    add("--budget", type=options.whole_number, default=BUDGET, metavar="N", help=about)
    about = f"the relative error allowed in a float (default: {TOLERANCE:g})"
    add("--tolerance", type=_tolerance, default=TOLERANCE, metavar="X", help=about)
    options.add_catalog(parser)
    options.add_evaluator(parser)
    options.add_limits(parser)


def run(args: Namespace) -> int:
    limits = options.limits_from(args)
    claimed = limited(lambda: _claimed(args, limits), limits)
    try:
        query = limited(lambda: options.query_from(args), limits)
    except GCoreError as error:
        # Refusing the text may be just what the engine did. If not, the error shows the place.
        verdict = judge_refusal(error, claimed)
        if error.code == "data" or verdict.status == "rejected":
            raise
    else:
        catalog = limited(lambda: options.catalog_from(args), limits)
        verdict = judge(
            query,
            catalog,
            claimed,
            evaluator=args.evaluator,
            limits=limits,
            budget=args.budget,
            tolerance=args.tolerance,
        )
    write_output("".join(printable(line) + "\n" for line in str(verdict).split("\n")).encode())
    return _EXIT[verdict.status]


def _claimed(args: Namespace, limits: Limits) -> Result:
    """An answer as the protocol writes it, or a result in any format that can be loaded."""
    load = partial(load_result, encoding=args.encoding, on_warning=report, limits=limits)
    if args.result == "-":
        claim_standard_input(args, "the result")
    elif os.path.isdir(args.result):
        return load(args.result)
    document = Document.open(args.result, Options(args.encoding, limits=limits))
    data = _one_object(document)
    if data.keys() & RESULT_KEYS and data.keys() <= {*RESULT_KEYS, "id", "message"}:
        try:
            return result_from_json(data)
        except GCoreError as error:
            raise document.error(error.message, hint=error.hint) from None
    if args.result != "-" and os.path.isfile(args.result):
        return load(args.result)
    with TemporaryDirectory() as folder:  # a pipe cannot be read again
        (copy := Path(folder, "piped result")).write_bytes(document.text.encode())
        return load(copy, encoding=None)


def _one_object(document: Document) -> dict[str, object]:
    cursor = Cursor(document)
    data = cursor.value() if cursor.peek() == "{" else {}
    return {} if cursor.peek() or document.name.endswith(".jsonl") else data


def _tolerance(written: str) -> float:
    with suppress(ValueError):
        if 0 <= (tolerance := float(written)) < 1:
            return tolerance
    raise ArgumentTypeError(f"{written[:40]!r} is not a number from 0 to below 1")
