"""Graphs in JSON. A layout is a module with `recognises(outline)` and `read(outline)`."""

import re

from spec_interp.formats import pgjson
from spec_interp.formats.document import Document
from spec_interp.formats.foreign import refuse_json
from spec_interp.formats.json_graphs import apoc, node_link
from spec_interp.formats.json_graphs.outline import Outline
from spec_interp.model.graph import Graph

_LAYOUTS = apoc, node_link
_OUR_EDGES = re.compile(r'"edges"\s*:\s*\[\s*\{\s*("id"\s*:\s*"[^"]*"\s*,\s*)?"from"')


def read_graph(document: Document, in_lines: bool) -> Graph:
    """What no layout recognises is PG-JSON. With `in_lines`, it is JSON Lines or an array."""
    if in_lines or not _OUR_EDGES.search(document.text):  # an outline takes a pass over the text
        outline = Outline(document, in_lines)
        for layout in _LAYOUTS:
            if layout.recognises(outline):
                graph: Graph = layout.read(outline)
                return graph
        is_ours = outline.keys & {"nodes.id", ".type"} and "adjacency" not in outline.keys
        if not is_ours:
            refuse_json(document.name, outline.keys)
    return pgjson.read_jsonl(document) if in_lines else pgjson.read_json(document)
