"""How a CSV file holds its part of a graph.

Each style of header is a module with `recognises(sheet, folder)`, and `read(layout, folder)`, which
fills in a `Layout`. The first that recognises a sheet reads it.
"""

import re
from collections import Counter

from spec_interp.formats.delimited.layouts import apoc, gremlin, neo4j, plain, snb
from spec_interp.formats.delimited.layouts.layout import Folder, Layout
from spec_interp.formats.delimited.sheets import Sheet, chosen_delimiter
from spec_interp.formats.document import Document, brief

_STYLES = apoc, gremlin, neo4j, snb, plain
_HINT = (
    "a file of nodes has a column id, ~id or :ID; one of edges has source and target, ~from and "
    "~to, or :START_ID and :END_ID; the header of NAME.csv may be in NAME_header.csv, in one folder"
)


def is_marked(heading: str) -> bool:
    """Whether the heading is one that no mere table has."""
    return gremlin.is_marked(heading) or neo4j.is_marked(heading)


def has_header(document: Document, lines: int) -> bool:
    """Whether one of the first lines is plainly a header, whatever its delimiter."""
    marks = re.escape(chosen_delimiter(document)[0] or "")
    for line in document.text[:100_000].lstrip().split("\n", lines)[:lines]:
        cells = [cell.strip().strip('"') for cell in re.split(rf"[,;|\t{marks}]", line)]
        if any(is_marked(cell) or re.fullmatch(r"(_|\w+\.)?id", cell, re.I) for cell in cells):
            return True
        if plain.usual_ends(cells):
            return True
    return False


def find_layout(sheet: Sheet, folder: Folder) -> Layout:
    layout = Layout(sheet)
    next(style for style in _STYLES if style.recognises(sheet, folder)).read(layout, folder)
    roles = layout.roles
    needs_id = not layout.numbers_nodes and layout.kinds != ("edge",)
    if ("from" in roles) != ("to" in roles) or (needs_id and "id" not in roles):
        raise sheet.error("this header is not that of a file of nodes or edges", _HINT)
    names = ((c.name, i > layout.edges_from) for i, c in layout.properties.items())
    for (name, _), count in Counter(names).items():
        if count > 1:
            raise sheet.error(f"{count} columns are named {brief(name)}")
    for column in layout.properties.values():
        if column.type in ("node", "edge"):
            raise sheet.error(f"column {brief(column.name)}: a property cannot hold an object")
    return layout
