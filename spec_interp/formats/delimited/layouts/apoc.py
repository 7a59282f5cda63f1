"""Neo4j's `apoc.export.csv`: nodes and relationships in one table."""

from contextlib import suppress
from functools import partial

from spec_interp.formats.delimited.columns import Meanings
from spec_interp.formats.delimited.layouts.layout import Folder, Layout
from spec_interp.formats.delimited.sheets import Sheet
from spec_interp.formats.delimited.types import Column
from spec_interp.formats.json_text import parse_json
from spec_interp.formats.labels import split_labels
from spec_interp.formats.pgjson import property_from_json
from spec_interp.model.deadline import checked

_ROLES = {"_id": "id", "_start": "from", "_end": "to"}


def _names(sheet: Sheet) -> list[str]:
    """With the option useTypes, they are `_id:id`, `_labels:label` and so on."""
    return [name.lower().removesuffix(":id").removesuffix(":label") for name in sheet.header]


def recognises(sheet: Sheet, folder: Folder) -> bool:
    names = set(_names(sheet))
    if any(name.startswith(("~", ":")) for name in names):
        return False  # a bulk loader's file, with properties of these names
    return {"_id", "_labels"} <= names or {"_start", "_end", "_type"} <= names


def read(layout: Layout, folder: Folder) -> None:
    for index, name in enumerate(_names(layout.sheet)):
        if name in _ROLES:
            layout.assign(_ROLES[name], index)
        elif name in ("_labels", "_type"):
            layout.take_labels(
                index, partial(split_labels, "label" if name == "_type" else "labels")
            )
    if len(layout.roles) == len(_ROLES):
        layout.mix_nodes_and_edges()
        layout.edges_from = layout.roles["from"][0]
    layout.refine = _with_lists


def _with_lists(column: Column, meanings: Meanings) -> Meanings:
    for cell, value in checked(meanings.items()):
        if cell == value and cell.startswith("["):
            with suppress(ValueError):
                meanings[cell] = property_from_json(parse_json(cell))
    return meanings
