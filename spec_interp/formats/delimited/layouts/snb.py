"""What the generators of LDBC's Social Network Benchmark write: a file or a folder for each type.

The name Person_hasInterest_Tag gives the label and the types of the ends.
"""

import re
from contextlib import suppress
from functools import partial

from spec_interp.formats.delimited.columns import Meanings
from spec_interp.formats.delimited.layouts.layout import Folder, Layout, stem
from spec_interp.formats.delimited.layouts.plain import usual_ends
from spec_interp.formats.delimited.sheets import Sheet
from spec_interp.formats.delimited.types import Column, cell_reader
from spec_interp.formats.document import brief
from spec_interp.model.deadline import checked
from spec_interp.model.values import Record

_TYPED_KEY = re.compile(r"([A-Za-z]+)[12]?\.?id", re.I)
_DATE = re.compile(r"birthday|\w+Date", re.I)
_MERGED = re.compile(
    r"place|creator|moderator|hasType|is\w+Of|replyOf\w+|[A-Z]\w+(Id|\.id)"
    r"|(has|is)[A-Z]\w+_[A-Z]\w+|Forum_containerOf"
)
_ENTITIES = "Person Forum Post Comment Tag TagClass Place Organisation"
_NAMES = {name.lower(): name for name in _ENTITIES.split()}
# The generator names an end by its subtype, but writes the nodes of all subtypes to one file.
_SUPERTYPES = {
    "city": "Place", "country": "Place", "continent": "Place",
    "company": "Organisation", "university": "Organisation",
}  # fmt: skip
_VALUES = {"emailaddress": "email", "language": "language"}  # types that are no nodes


def recognises(sheet: Sheet, folder: Folder) -> bool:
    is_among = stem(sheet)[1] or folder.fact(_has_relations)
    has_keys = _keys(sheet, folder) or "id" in map(str.lower, sheet.header)
    return bool(is_among and has_keys and (_typed_keys(sheet) or not usual_ends(sheet.header)))


def _has_relations(folder: Folder) -> bool:
    return any(_typed_keys(sheet) or _keys(sheet, folder) for sheet in folder.sheets)


def _types(folder: Folder) -> set[str]:
    stems = {stem(sheet)[0].lower() for sheet in folder.sheets}
    return stems | {sub for sub, type in _SUPERTYPES.items() if type.lower() in stems}


def _typed_keys(sheet: Sheet) -> dict[int, str]:
    """The columns like `Person.id` or `PersonId`, with their types."""
    parts = stem(sheet)[0].lower().split("_")
    named = ((i, _TYPED_KEY.fullmatch(heading)) for i, heading in enumerate(sheet.header))
    keys = {i: key[1] for i, key in named if key and ("." in key[0] or key[1].lower() in parts)}
    return keys if len(parts) >= 3 and len(keys) in (1, 2) else {}


def _keys(sheet: Sheet, folder: Folder) -> list[int]:
    """The columns of an edge's two ends, or of a node and its value; none in a file of nodes."""
    (name, is_numbered), typed = stem(sheet), _typed_keys(sheet)
    parts, types = name.lower().split("_"), folder.fact(_types)
    names = [heading.lower() for heading in sheet.header]
    joins_types = parts[0] in types and (parts[-1] in types or parts[-1] in _VALUES)
    is_free = not usual_ends(names) and not any(":" in n or "~" in n for n in names)
    if not typed and not (len(parts) >= 3 and joins_types and is_free):
        return []

    def rank(index: int) -> int:
        is_key = names[index].endswith(("id", "id.1", "_" + parts[-1]))
        return 0 if index in typed else 1 if is_key and names[index] != "id" else 2 if is_key else 3

    others = (i for i, name in enumerate(names) if name and not _DATE.fullmatch(name))
    keys = sorted(others, key=rank)[:2]
    if not typed and (len(keys) < 2 or ("id" in names and not is_numbered and rank(keys[1]) == 3)):
        return []
    return sorted(keys)


def read(layout: Layout, folder: Folder) -> None:
    sheet, layout.refine = layout.sheet, _with_dates
    name, typed = stem(sheet)[0], _typed_keys(sheet)
    if not (keys := _keys(sheet, folder)):
        return _read_nodes(layout, _label(name))
    first, *_, last = name.lower().split("_")
    is_node = last in folder.fact(_types) or last in _NAMES or last in _SUPERTYPES
    are_ids = all(sheet.header[index].endswith(("Id", "ID", ".id", "_id")) for index in keys)
    has_values = last in _VALUES or not (len(typed) == 2 or are_ids)
    if len(typed) == 1 and (typed.get(keys[-1], "").lower() == first != last):
        keys.reverse()
    if len(keys) < 2 or (has_values and not is_node):
        keys.sort(key=lambda index: index not in typed)
        return _read_values(layout, keys, typed.get(keys[0], first), last)
    for role, index, type in zip(("from", "to"), keys, (first, last), strict=True):
        given = typed.get(index, type)
        supertypes = (_SUPERTYPES[t] for t in (given.lower(), type) if t in _SUPERTYPES)
        layout.assign(role, index, _label(given), _label(type), *supertypes)
    layout.label_by_name()


def _label(type: str) -> str:
    return _NAMES.get(type.lower(), type[:1].upper() + type[1:])


def _read_nodes(layout: Layout, label: str) -> None:
    header = layout.sheet.header
    if keys := [heading for heading in header if _MERGED.fullmatch(heading)]:
        message = f"foreign keys are loaded as properties, not as edges: {', '.join(keys)}"
        hint = "the generator's basic, composite and projected layouts have a file per edge type"
        layout.sheet.warn(message, hint)
    id = [heading.lower() for heading in header].index("id")
    layout.assign("id", id, label)
    layout.labels, layout.properties[id] = (label,), Column("id")
    for index, column in layout.properties.items():
        if label == "Person" and column.name.lower() in _VALUES.values():
            layout.properties[index] = Column(column.name, "string", is_set=True)


def _read_values(layout: Layout, keys: list[int], owner: str, type: str) -> None:
    layout.assign("id", keys[0], _label(owner))
    if type in _VALUES and layout.sheet.header[keys[-1]].lower().endswith("id") and keys[1:]:
        layout.properties[keys[1]] = Column(_VALUES[type], "string")
    layout.kinds, layout.unite = ("values",), partial(_add_value, layout.sheet)


def _add_value(sheet: Sheet, node: Record, row: Record) -> Record:
    """The row's dates are those of the value. The generator repeats the node's there."""
    dates = [key for key in ("creationDate", "deletionDate") if key in row.values]
    for key in dates:
        if row.values[key] != node.values.get(key):
            sheet.warn(f"column {brief(key)} is left out: a value has no properties of its own")
    return node.unite(Record(values={k: v for k, v in row.values.items() if k not in dates}))


def _with_dates(column: Column, meanings: Meanings) -> Meanings:
    if _DATE.fullmatch(column.name) and column.type != "any":
        read = cell_reader(Column("", "date"))
        with suppress(ValueError):  # they stay numbers where the generator wrote milliseconds
            return {c: read(c) if isinstance(v, str) else v for c, v in checked(meanings.items())}
    return meanings
