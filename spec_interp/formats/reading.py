"""Loading a graph or a table from a file, a folder or a pipe."""

import os
import re
from dataclasses import replace
from typing import Literal, cast

from spec_interp.formats import json_graphs, pgjson
from spec_interp.formats.cells import table_from_json, table_from_objects, warn_of_nanoseconds
from spec_interp.formats.decoding import FilePath
from spec_interp.formats.document import Document, Options, Progress
from spec_interp.formats.foreign import refuse_text
from spec_interp.formats.json_text import Cursor
from spec_interp.formats.names import READABLE, check_format, extension
from spec_interp.model.errors import GCoreError, GCoreWarning, Warn, warn
from spec_interp.model.graph import Graph
from spec_interp.model.guard import guarded
from spec_interp.model.limits import Limits
from spec_interp.model.table import Table

_Wanted = Literal["graph", "table", None]


def load_graph(
    path: FilePath,
    *,
    format: str | None = None,
    encoding: str | None = None,
    delimiter: str | None = None,
    decimal: str | None = None,
    on_warning: Warn = warn,
    progress: Progress | None = None,
    limits: Limits = Limits(),
) -> Graph:
    """The graph in a file, in a folder of CSV files, or for "-" on standard input.

    `format` is json, jsonl, graphml or csv, which takes in edge lists; by default the name or
    else the content tells.
    `encoding`, `delimiter` and `decimal` settle what a file leaves open.
    `progress` is called with a file's name, the bytes done and the bytes in all.
    Of the `limits`, `input_size`, `memory` and `timeout` apply.
    If loading fails, the warnings are the error's notes.
    """
    options = Options(encoding, delimiter, decimal, on_warning, progress, limits)
    return cast(Graph, _load(path, format, options, "graph"))


def load_table(
    path: FilePath,
    *,
    format: str | None = None,
    encoding: str | None = None,
    delimiter: str | None = None,
    decimal: str | None = None,
    on_warning: Warn = warn,
    progress: Progress | None = None,
    limits: Limits = Limits(),
) -> Table:
    """The table in a CSV, JSON or JSON Lines file. The arguments are those of `load_graph`."""
    options = Options(encoding, delimiter, decimal, on_warning, progress, limits)
    return cast(Table, _load(path, format, options, "table"))


def load_result(
    path: FilePath,
    *,
    format: str | None = None,
    encoding: str | None = None,
    delimiter: str | None = None,
    decimal: str | None = None,
    on_warning: Warn = warn,
    progress: Progress | None = None,
    limits: Limits = Limits(),
) -> Graph | Table:
    """The graph or the table, whichever is there. The arguments are those of `load_graph`."""
    options = Options(encoding, delimiter, decimal, on_warning, progress, limits, exact=True)
    return _load(path, format, options, None)


def _load(path: FilePath, format: str | None, options: Options, wanted: _Wanted) -> Graph | Table:
    if format is not None:
        check_format(format, READABLE.values())

    held: list[GCoreWarning] = []  # an error may explain them, and then it comes first
    on_warning, options = options.on_warning, replace(options, on_warning=held.append)

    def load() -> Graph | Table:
        if path != "-" and wanted != "table" and os.path.isdir(path):
            from spec_interp.formats.delimited.graphs import read_folder

            return read_folder(path, options)
        document = Document.open(path, options)
        return _read(document, format or _format_of(document), wanted)

    try:
        result = guarded(load, options.limits)
    except GCoreError as error:
        for warning in held:
            error.add_note(str(warning))
        raise
    for warning in held:
        on_warning(warning)
    return result


def _format_of(document: Document) -> str:
    first = Cursor(document).peek()
    by_content = "json" if first in ("{", "[") else "graphml" if first == "<" else "csv"
    return READABLE.get(extension(document.name), by_content)


def _read(document: Document, format: str, wanted: _Wanted) -> Graph | Table:
    if not Cursor(document).peek():
        if format != "jsonl":
            raise document.error("it is empty", hint="did the program that writes it fail?")
        document.warn("it is empty")
        return Table((), ()) if wanted == "table" else Graph()
    if format == "csv":
        return _read_csv(document, wanted)
    if format != "graphml":
        return _read_json(document, format == "jsonl", wanted)
    if not re.search(r"<(\w+:)?graphml", document.text):
        refuse_text(document.name, document.text)
    _expect(document, "graph", wanted)
    from spec_interp.formats.graphml.reading import read_graphml

    return read_graphml(document)


def _expect(document: Document, found: str, wanted: _Wanted) -> None:
    if wanted not in (found, None):
        hint = f"load it with -{found[0]} (in Python, load_{found})"
        raise document.error(f"it holds a {found}, not a {wanted}", hint=hint)


def _read_csv(document: Document, wanted: _Wanted) -> Graph | Table:
    from spec_interp.formats.delimited.sheets import find_sheet
    from spec_interp.formats.delimited.tables import read_table

    if wanted == "table":
        return read_table(find_sheet(document))
    from spec_interp.formats.delimited.graphs import read_file, read_graph
    from spec_interp.formats.delimited.layouts import is_marked

    if wanted == "graph":
        return read_file(document)
    sheet = find_sheet(document)
    return read_graph([sheet]) if any(map(is_marked, sheet.header)) else read_table(sheet)


def _read_json(document: Document, in_lines: bool, wanted: _Wanted) -> Graph | Table:
    cursor = Cursor(document)
    if in_lines or cursor.peek() == "[" or _is_in_lines(document, wanted):
        if wanted is None and _is_graph_object(next(Cursor(document).sequence(), [None])[0]):
            wanted = "graph"
        if wanted == "graph" and next(Cursor(document).sequence(), None) is None:
            raise pgjson.not_a_graph(document)
        if wanted == "graph":
            return json_graphs.read_graph(document, in_lines=True)
        return table_from_objects(document)
    first_key = _first_key(document)
    if first_key in ("nodes", "edges", "paths"):
        _expect(document, "graph", wanted)
    elif first_key in ("columns", "rows") or wanted == "table":
        _expect(document, "table", wanted)
        data = cursor.value()
        cursor.end()
        warn_of_nanoseconds(document)
        return table_from_json(data, document.name)
    return json_graphs.read_graph(document, in_lines=False)


def _first_key(document: Document) -> str | None:
    """The key of the first list that a graph or a table has, found without reading it all."""
    cursor = Cursor(document)
    for key, _ in cursor.keys() if cursor.peek() == "{" else ():
        if cursor.peek() == "[" and key in ("nodes", "edges", "paths", "columns", "rows"):
            return key
        cursor.value()
    return None


def _is_in_lines(document: Document, wanted: _Wanted) -> bool:
    """Whether the text starts with an object that is neither a whole graph nor a whole table."""
    cursor = Cursor(document)
    if cursor.peek() != "{" or _first_key(document):
        return False
    first = cursor.value()
    is_one_row = first and not extension(document.name) and "\n" not in document.text.strip()
    if wanted == "graph":
        is_one_row = first.get("type") == "relationship"
    return _is_graph_object(first) or cursor.peek() == "{" or bool(is_one_row)


def _is_graph_object(first: object) -> bool:
    match first:
        case {"type": "node" | "path", "id": _} | {"type": "edge", "from": _}:
            return True
    return False
