"""The options by which `conformance` and `fuzz` are told of another engine."""

import shlex
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from collections.abc import Callable
from functools import partial

from spec_interp.cli.console import UsageError
from spec_interp.cli.options import EVALUATORS, positive_seconds
from spec_interp.oracle.engine import Engine
from spec_interp.oracle.engines import ENGINES, open_engine
from spec_interp.oracle.protocol import CommandEngine


def add_engine(parser: ArgumentParser, *, timeout: int, or_reference: bool = False) -> None:
    about = "By default, this interpreter." if or_reference else None
    group = parser.add_argument_group("engine", about)
    add = group.add_mutually_exclusive_group(required=not or_reference).add_argument
    if or_reference:
        add("--evaluator", choices=EVALUATORS, help="one of its own (default: planner)")
    add("--engine", choices=ENGINES, help="a database, which the pip extra of its name installs")
    about = "a program that speaks the JSON-lines protocol"
    add("--engine-command", type=_argv, metavar="CMD", help=about)
    about = "with --engine: do not steer round the faults that it is known to have"
    group.add_argument("--known-faults", action="store_true", help=about)
    about = f"for one answer of another engine, a command's start included (default: {timeout})"
    group.add_argument(
        "--timeout", type=positive_seconds, default=timeout, metavar="SECONDS", help=about
    )


def check_engine(args: Namespace) -> None:
    if args.known_faults and not args.engine:
        raise UsageError("--known-faults goes with --engine")


def opener_from(args: Namespace) -> Callable[[], Engine]:
    """It can be pickled, so that each of several processes opens an engine of its own."""
    if args.engine:
        return partial(open_engine, args.engine, args.timeout, args.known_faults)
    return partial(CommandEngine, args.engine_command, args.timeout)


def _argv(command: str) -> list[str]:
    try:
        return shlex.split(command)
    except ValueError as error:
        raise ArgumentTypeError(str(error).lower()) from None
