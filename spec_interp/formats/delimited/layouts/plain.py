"""Headers in ordinary words, as people and Gephi write them: id, source, target and label."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from spec_interp.formats.delimited.layouts.layout import Folder, Layout, stem
from spec_interp.formats.delimited.sheets import Sheet
from spec_interp.formats.delimited.types import Column
from spec_interp.formats.document import brief

_PAIRS = (
    ("source", "target"), ("from", "to"), ("src", "dst"), ("src", "dest"), ("src", "tgt"),
    ("src", "trg"), ("source", "destination"), ("source", "dest"), ("origin", "destination"),
    ("origin", "dest"), ("start", "end"), ("head", "tail"), ("subject", "object"),
    ("parent", "child"), ("u", "v"), ("1", "2"),
)  # fmt: skip


class Ends(NamedTuple):
    source: int
    target: int
    is_sure: bool = True  # the names can hardly mean anything else


def usual_ends(header: Sequence[str]) -> Ends | None:
    names = [heading.lower() for heading in header]
    found = (pair for pair in _PAIRS[:2] if set(pair) <= set(names))
    return next((Ends(names.index(a), names.index(b)) for a, b in found), None)


def likely_ends(header: Sequence[str]) -> Ends | None:
    """Two columns whose names differ only in a pair of words, as src_id and dst_id do."""
    names = [re.sub(r"[\W_]", "", heading.lower()) for heading in header]
    indexes, found = {name: index for index, name in enumerate(names)}, []
    for i, name in enumerate(names):
        for a, b in _PAIRS:
            if a in name and (j := indexes.get(name.replace(a, b, 1))) is not None:
                rest = name.replace(a, "", 1)
                is_bare = not rest and a in ("source", "from", "src")
                if is_bare or rest in ("id", "node", "nodeid", "vertex"):
                    return Ends(i, j)
                if (i + j == 1) if rest else a != "1":
                    found.append(Ends(i, j, False))
    return found[0] if found else None


def recognises(sheet: Sheet, folder: Folder) -> bool:
    return True


def read(layout: Layout, folder: Folder) -> None:
    header = layout.sheet.header
    names = [heading.lower() for heading in header]
    if ends := usual_ends(header) or _other_ends(layout.sheet, folder, "id" in names):
        layout.assign("from", ends.source)
        layout.assign("to", ends.target)
        layout.is_edge_list = True
    for index, name in enumerate(names):
        if name == "id":
            layout.assign("id", index)
        elif name == "labels" or (name == "label" and "labels" not in names):
            layout.take_labels(index)
            if header[index] == "Label" or (name == "label" and not ends):  # Gephi's caption
                layout.properties[index] = Column(header[index], "string")
    if ends and "type" in names:
        type = names.index("type")
        layout.is_undirected = lambda cells: cells[type].lower() in ("undirected", "mutual")
    layout.label_by_name()


def _other_ends(sheet: Sheet, folder: Folder, has_id: bool) -> Ends | None:
    ends = likely_ends(sheet.header)
    if not ends or (has_id and not ends.is_sure):
        return None
    both = " and ".join(brief(sheet.header[index]) for index in ends[:2])
    is_named_so = re.search("edge|link|relation", stem(sheet)[0], re.I)
    if has_id and len(folder.sheets) > 1 and not is_named_so:
        hint = "if they are edges, name these columns source and target"
        sheet.warn(f"the rows are loaded as nodes, with the properties {both}", hint)
        return None
    if not ends.is_sure:
        hint = "to say which columns they are, name them source and target"
        sheet.warn(f"{both} are taken as the ends of edges", hint)
    return ends
