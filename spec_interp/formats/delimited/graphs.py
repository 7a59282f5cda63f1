"""Reading a graph from CSV files."""

import os
import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from functools import cache

from spec_interp.formats.building import GraphBuilder, Values
from spec_interp.formats.cells import identifier, to_cell
from spec_interp.formats.decoding import FilePath, file_error
from spec_interp.formats.delimited.columns import Meanings, read_columns
from spec_interp.formats.delimited.layouts import SNB_SUPERTYPES, Layout, find_layout, snb_ends
from spec_interp.formats.delimited.sheets import Sheet, find_sheet
from spec_interp.formats.delimited.types import Column, cell_reader, split_members
from spec_interp.formats.document import Document, Options, brief
from spec_interp.formats.intake import Intake
from spec_interp.model.deadline import checked
from spec_interp.model.errors import GCoreError
from spec_interp.model.graph import Graph
from spec_interp.model.python import as_property
from spec_interp.model.values import EMPTY, Record

_Properties = list[tuple[str, int, Meanings]]
_read_any = cell_reader(Column("", "any"))


def csv_files(folder: FilePath) -> Iterator[str]:
    """The CSV files in and below a folder, but for hidden ones and SNB's update streams."""

    def refuse(error: OSError) -> None:
        raise file_error("read", error.filename, error)

    seen = set()
    for parent, folders, names in os.walk(folder, onerror=refuse, followlinks=True):
        if (real := os.path.realpath(parent)) in seen:
            folders.clear()
            continue
        seen.add(real)
        folders[:] = sorted(f for f in folders if not f.startswith((".", "__MACOSX")))
        for name in sorted(names):
            if re.fullmatch(r"(?!\.|~\$|updateStream_).*\.[ct]sv(\.gz)?", name, re.I | re.S):
                yield os.path.join(parent, name)


def read_folder(folder: FilePath, options: Options) -> Graph:
    intake = Intake(options.limits)
    documents = [Document.open(path, options, intake) for path in csv_files(folder)]
    if not documents:
        hint = "a folder holds one graph as .csv files; for another format, name the file"
        raise GCoreError("data", f"{os.fspath(folder)} has no CSV files", hint=hint)
    filled = [document for document in documents if document.text.strip()] or documents
    for document in documents:
        if document not in filled:
            document.warn("the file is empty")
    return read_graph([find_sheet(document) for document in filled])


def read_graph(sheets: Sequence[Sheet]) -> Graph:
    among_snb = any(map(snb_ends, sheets))
    groups: dict[object, tuple[Layout, list[Sheet]]] = {}  # the parts of one table share types
    for sheet in sheets:
        layout = find_layout(sheet, among_snb)
        key = sheet.header, sheet.delimiter, layout.labels, layout.adds_values, layout.is_snb
        groups.setdefault(key, (layout, []))[1].append(sheet)
    builder = GraphBuilder(sheets[0].document)
    spaces: dict[str, str] = {}
    for layout, parts in sorted(
        groups.values(), key=lambda g: (g[0].kind != "node", g[0].adds_values)
    ):
        properties = _properties(layout, parts)
        for sheet in parts:
            builder.document = sheet.document
            _add_rows(builder, sheet, layout, _prefixes(layout, spaces), properties)
            sheet.document.reached(len(sheet.document.text))
        del properties  # the text of every cell: the memory serves what is built next
    return builder.finish()


def _prefixes(layout: Layout, spaces: dict[str, str]) -> dict[str, str]:
    """`Person:` for the identifiers of the space Person, as the first file spells it."""
    prefixes = dict.fromkeys(("id", "from", "to"), "")
    for role, space in layout.spaces.items():
        folded = space.lower()
        if layout.is_snb and role != "id" and folded not in spaces:
            folded = SNB_SUPERTYPES.get(folded, folded)
        prefixes[role] = spaces.setdefault(folded, space) + ":"
    return prefixes


def _properties(layout: Layout, sheets: list[Sheet]) -> _Properties:
    properties = []
    for index, meanings in read_columns(sheets, layout.properties).items():
        column = layout.properties[index]
        if column.type == "any":
            try:
                meanings = {cell: as_property(value) for cell, value in checked(meanings.items())}
            except GCoreError as error:
                message = f"column {brief(column.name)}: {error.message}"
                raise sheets[0].document.error(message, sheets[0].at) from None
        elif layout.is_snb and re.fullmatch(r"birthday|\w+Date", column.name, re.I):
            read = cell_reader(Column("", "date"))
            with suppress(ValueError):  # they stay numbers where the generator wrote milliseconds
                pairs = checked(meanings.items())
                meanings = {c: read(c) if isinstance(v, str) else v for c, v in pairs}
        if column.is_set or column.type == "any":
            meanings = {cell: value for cell, value in checked(meanings.items()) if value != EMPTY}
        properties.append((column.name, index, meanings))
    return properties


def _add_rows(
    builder: GraphBuilder,
    sheet: Sheet,
    layout: Layout,
    prefixes: dict[str, str],
    properties: _Properties,
) -> None:
    id_of, source_of, target_of = (_identifier(sheet, layout, r, p) for r, p in prefixes.items())
    labels_in, walk_in = cache(_strings(layout, "label")), _strings(layout, "walk")
    id_at, label_at, walk_at, kind_at = map(layout.roles.get, ("id", "label", "walk", "kind"))
    kind, labels = layout.kind, layout.labels
    for cells, at in sheet.rows():
        values = {key: known[cells[i]] for key, i, known in properties if cells[i] in known}
        try:
            if label_at is not None:
                labels = layout.labels + labels_in(cells[label_at])
            if kind_at is not None:
                kind = cells[kind_at].lower()
            if kind == "edge":
                id = id_of(cells) if id_at is not None and cells[id_at] else None
                builder.edge(id, (source_of(cells), target_of(cells)), labels, values, at)
            elif layout.adds_values:
                _add_values(builder, id_of(cells), values)
            elif kind == "node":
                builder.node(id_of(cells), labels, values, at)
            elif kind == "path":
                walk = () if walk_at is None else walk_in(cells[walk_at])
                builder.path(id_of(cells), walk, labels, values, at)
            else:
                raise ValueError(f"~kind is node, edge or path, not {brief(kind)}")
        except ValueError as error:
            raise sheet.document.error(str(error), at) from None
        sheet.document.reached(at)


def _identifier(sheet: Sheet, layout: Layout, role: str, prefix: str) -> Callable[[list[str]], str]:
    index, in_json = layout.roles.get(role), role in layout.in_json

    def read(cells: list[str]) -> str:
        if index is None:
            raise ValueError(f"this row needs a column ~{role}")
        if not (cell := cells[index]):
            raise ValueError(f"the cell under {brief(sheet.header[index])} is empty")
        return identifier(to_cell(_read_any(cell))) if in_json else prefix + cell

    return read


def _strings(layout: Layout, role: str) -> Callable[[str], tuple[str, ...]]:
    def from_json(cell: str) -> tuple[str, ...]:
        listed = to_cell(_read_any(cell)) if cell else []
        return tuple(map(identifier, listed if isinstance(listed, list) else [listed]))

    return from_json if role in layout.in_json else lambda cell: tuple(split_members(cell))


def _add_values(builder: GraphBuilder, id: str, values: Values) -> None:
    if id not in builder.nodes:
        raise ValueError(f"{brief(id)} is not a node")
    builder.nodes[id] = builder.nodes[id].unite(Record(values=values))
