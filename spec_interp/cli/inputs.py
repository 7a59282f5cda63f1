"""Graphs, tables and parameters, as the command line and the shell name them."""

import os
import re
from argparse import Namespace
from collections.abc import Iterable, Mapping
from typing import Any

from spec_interp.cli.console import Progress, UsageError, report
from spec_interp.formats.cells import parse_cell
from spec_interp.formats.document import brief
from spec_interp.formats.json_text import json_text, parse_json
from spec_interp.formats.reading import load_graph, load_table
from spec_interp.formats.terminal import is_text
from spec_interp.model.errors import GCoreError
from spec_interp.model.graph import Graph
from spec_interp.model.limits import Limits
from spec_interp.model.table import Table
from spec_interp.model.values import Value


def sources(given: Iterable[str], what: str) -> dict[str, str]:
    """The path of each name, from `NAME=PATH` or a bare `PATH`."""
    paths: dict[str, str] = {}
    for written in given:
        name, equals, path = written.partition("=")
        if not equals or (os.path.exists(written) and not os.path.exists(path)):
            name, path = _stem(written), written
        if not name or not path:
            raise UsageError(f"{brief(written)} names no {what}", "write NAME=PATH, or just PATH")
        if name in paths:
            raise UsageError(f"two {what}s are named `{name}`", "name each with NAME=PATH")
        paths[name] = os.path.expanduser(path)  # no shell expands the ~ in NAME=~/…
    return paths


def _stem(path: str) -> str:
    if path == "-":
        return "stdin"
    name = os.path.basename(os.path.abspath(path))
    return name if os.path.isdir(path) else os.path.splitext(re.sub(r"(?i)\.gz$", "", name))[0]


def load_all(
    graphs: Mapping[str, str], tables: Mapping[str, str], args: Namespace, limits: Limits
) -> tuple[dict[str, Graph], dict[str, Table]]:
    """What is at these paths, read with the options in `args`."""
    for name, path in (*graphs.items(), *tables.items()):
        if path == "-":
            claim_standard_input(args, f"`{name}`")
    with Progress() as progress:
        options: dict[str, Any] = {
            "format": args.input_format,
            "encoding": args.encoding,
            "delimiter": args.delimiter,
            "decimal": args.decimal,
            "on_warning": report,
            "progress": progress.loading,
            "limits": limits,
        }
        try:
            return (
                {name: load_graph(path, **options) for name, path in graphs.items()},
                {name: load_table(path, **options) for name, path in tables.items()},
            )
        except GCoreError as error:
            if error.span and is_text(error.span.source.text):
                raise _only_for_people(error.span.source.name) from None
            raise


def _only_for_people(name: str) -> GCoreError:
    message = f"{name} holds a result as text, which is for reading and cannot be loaded"
    return GCoreError("data", message, hint="write the result with --format json")


def claim_standard_input(args: Namespace, reader: str) -> None:
    """Standard input can be read only once."""
    if first := getattr(args, "standard_input", None):
        message = f"{first} and {reader} cannot both come from standard input"
        raise UsageError(message, "give one of them as a file")
    args.standard_input = reader


def parameter(written: str) -> tuple[str, Value]:
    """The name and value in `NAME=JSON`."""
    name, equals, value = written.partition("=")
    name = name.strip().lstrip("$?")
    if not equals or not re.fullmatch(r"\w+", name):
        hint = "write NAME=JSON, as in age=30; the first ? is named 1"
        raise UsageError(f"{brief(written)} sets no parameter", hint)
    if re.search("[\ud800-\udfff]", value):
        raise UsageError(f"parameter `{name}` is not text in this system's encoding")
    try:
        cell = parse_json(value)
    except ValueError:
        message = f"parameter `{name}`: {brief(value)} is not JSON"
        raise UsageError(message, _spelling(name, value.strip())) from None
    try:
        return name, parse_cell(cell)
    except ValueError as error:
        raise UsageError(f"parameter `{name}`: {error}") from None


def _spelling(name: str, value: str) -> str:
    """What was probably meant by a value that is not JSON."""
    if value.lower() in ("true", "false", "null", "none"):
        return "JSON spells these true, false and null"
    if value.startswith(("[", "{")) or len(value) > 60:
        return """JSON has text in double quotes, and a set is {"set": ["a", "b"]}"""
    as_text = f"""text goes in double quotes: '{name}={json_text(value.strip("'"))}'"""
    if re.fullmatch(r"\d{4}-\d\d-\d\d", value):
        return f"""a date is '{name}={{"date": "{value}"}}'; {as_text}"""
    return as_text
