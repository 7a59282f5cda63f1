"""The headers of `neo4j-admin import`, which Neptune's openCypher load format shares."""

import re

from spec_interp.formats.delimited.layouts.layout import Folder, Layout
from spec_interp.formats.delimited.sheets import Sheet
from spec_interp.formats.delimited.types import Column, options_in
from spec_interp.formats.document import brief

_MARKED = re.compile(
    r"([^:]*)(?<!\\):\s*(ID|START[_ ]ID|END[_ ]ID|\+?LABEL|TYPE|IGNORE)\s*(?:\((.*)\))?\s*(\{.*\})?"
    r"(?::(?:int|long|string))?",
    re.I,
)
_UPDATES = re.compile(r":(ACTION|-LABEL|-PROPERTY)", re.I)
_ROLES = {"ID": "id", "START_ID": "from", "END_ID": "to"}
_VOCABULARIES = ("rdf", "rdfs", "dc", "dct", "dcterms", "skos", "schema", "owl", "foaf", "xsi")
# A colon may be part of a name, as in dc:title. Before brackets, it is not.
_UNKNOWN_TYPE = re.compile(r"(.*)(?<!\\):\s*(\w+)\s*(\[\]|\{.*\}|\((?:single|set)\)(?:\[\])?)?")


def is_marked(heading: str) -> bool:
    """`role:label` counts only beside other marks: in a table it is a name."""
    found = _MARKED.fullmatch(heading)
    return found is not None and not (found[1] and found[2] in ("type", "label"))


def recognises(sheet: Sheet, folder: Folder) -> bool:
    return any(map(is_marked, sheet.header))


def read(layout: Layout, folder: Folder) -> None:
    header = layout.sheet.header
    words = [take_column(layout, i) for i, heading in enumerate(header) if is_marked(heading)]
    is_edge = "from" in layout.roles
    for index in list(layout.properties):
        name, _, word = header[index].partition(":")
        fits = word == "label" if not is_edge else word == "type" and "TYPE" not in words
        if fits and name.lower() not in _VOCABULARIES:
            layout.take_labels(index)
    read_properties(layout)
    if {"id", "from", "to"} <= layout.roles.keys() and "LABEL" in words:
        layout.mix_nodes_and_edges()
    layout.numbers_nodes = not layout.roles and "TYPE" not in words
    layout.label_by_name()


def take_column(layout: Layout, index: int) -> str:
    """Give a marked column its role, and tell its mark."""
    marked = _MARKED.fullmatch(layout.sheet.header[index])
    assert marked
    name, word, space, rest = (part.strip() for part in marked.groups(""))
    word, options = word.upper().lstrip("+").replace(" ", "_"), options_in(rest)
    if word == "IGNORE":
        del layout.properties[index]
    elif word in ("LABEL", "TYPE"):
        layout.take_labels(index)
    else:
        is_composite = all(is_marked(layout.sheet.header[i]) for i in layout.roles.get("id", ()))
        layout.assign(_ROLES[word], index, *filter(None, [space]), composite=is_composite)
    if word == "ID":
        layout.labels += tuple(filter(None, [options.get("label")]))
        if name:
            is_text = options.get("id-type", "").lower() == "string"
            layout.properties[index] = Column(name, "string" if is_text else None)
    return word


def read_properties(layout: Layout) -> None:
    """What the bulk loaders share: "" is a string, and a type follows the last colon."""
    sheet, layout.has_empty_strings = layout.sheet, True
    for index, column in layout.properties.items():
        heading = sheet.header[index]
        if _UPDATES.fullmatch(heading):
            raise sheet.error(f"the column {brief(heading)} makes this a file of updates")
        typed = None if column.type or is_marked(heading) else _UNKNOWN_TYPE.fullmatch(heading)
        if typed and typed[1] and typed[3]:
            layout.properties[index] = Column(typed[1].strip(), "string", False, typed[2])
        elif typed and typed[1].lower() not in _VOCABULARIES:
            message = f"{brief(typed[2])} is not a type, so the property is named {brief(heading)}"
            sheet.warn(message, r"correct the type, or write the colon as \:")
