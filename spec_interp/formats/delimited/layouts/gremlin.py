"""Neptune's Gremlin load format, and our own output, which adds ~kind, ~walk and the type any."""

import re
from functools import partial

from spec_interp.formats.building import Labels
from spec_interp.formats.cells import identifier, to_cell
from spec_interp.formats.delimited.layouts import neo4j
from spec_interp.formats.delimited.layouts.layout import Cells, Folder, Layout, members
from spec_interp.formats.delimited.sheets import Sheet
from spec_interp.formats.delimited.types import read_any
from spec_interp.formats.document import brief
from spec_interp.model.values import Record

_MARKED = re.compile(r"~(id|labels?|from|to|walk|kind)(?::(any|string))?", re.I)
_KINDS = "node", "edge", "path"


def is_marked(heading: str) -> bool:
    return bool(_MARKED.fullmatch(heading))


def recognises(sheet: Sheet, folder: Folder) -> bool:
    return any(map(is_marked, sheet.header))


def read(layout: Layout, folder: Folder) -> None:
    for index, heading in enumerate(layout.sheet.header):
        if marked := _MARKED.fullmatch(heading):
            role, in_json = marked[1].lower(), (marked[2] or "").lower() == "any"
            if role.startswith("label"):
                layout.take_labels(index, _listed if in_json else members)
                continue
            layout.assign(role, index)
            if in_json:
                layout.decoders[role] = _listed if role == "walk" else _single
        elif neo4j.is_marked(heading):
            neo4j.take_column(layout, index)
    neo4j.read_properties(layout)
    if "kind" in layout.roles:
        layout.kinds, layout.kind_of = _KINDS, partial(_kind, layout.roles["kind"][0])
    elif not layout.sheet.document.options.exact:
        single = {c.name for c in layout.properties.values() if "(single)" in c.declared.lower()}
        layout.unite = partial(_unite, single)


def _kind(index: int, cells: Cells) -> str:
    if (kind := cells[index].lower()) not in _KINDS:
        raise ValueError(f"~kind is node, edge or path, not {brief(kind)}")
    return kind


def _single(cell: str) -> Labels:
    return (identifier(to_cell(read_any(cell))),)


def _listed(cell: str) -> Labels:
    listed = to_cell(read_any(cell)) if cell else []
    return tuple(map(identifier, listed if isinstance(listed, list) else [listed]))


def _unite(single: set[str], known: Record, row: Record) -> Record:
    """Neptune merges the rows of one identifier. An edge has one label, and one value a key."""
    if row.shape and (known.shape, known.labels) != (row.shape, row.labels):
        raise ValueError("duplicate edge identifier, with other ends or another label")
    for key, value in row.values.items():
        if (row.shape or key in single) and known.values.get(key, value) != value:
            raise ValueError(f"an earlier row gives the single-valued {brief(key)} another value")
    return known.unite(row)
