"""Graphs in JSON. A layout is a module with `recognises(outline)` and `read(outline)`."""

import re

from spec_interp.formats import pgjson
from spec_interp.formats.document import Document, brief
from spec_interp.formats.foreign import refuse_json
from spec_interp.formats.json_graphs import apoc, node_link
from spec_interp.formats.json_graphs.outline import Outline
from spec_interp.model.graph import Graph

_LAYOUTS = apoc, node_link
_OUR_EDGES = re.compile(r'"edges"\s*:\s*\[\s*\{\s*("id"\s*:\s*"[^"]*"\s*,\s*)?"from"')


def read_graph(document: Document, in_lines: bool) -> Graph:
    """What no layout recognises is PG-JSON. With `in_lines`, it is JSON Lines or an array."""
    if not in_lines and _OUR_EDGES.search(document.text):  # an outline takes a pass over the text
        return pgjson.read_json(document)
    graph = _read(outline := Outline(document, in_lines))
    if not (graph.edges or in_lines or outline.fields.keys() & {"edges", "links"}):
        _refuse_unread_edges(outline, graph)
    return graph


def _read(outline: Outline) -> Graph:
    for layout in _LAYOUTS:
        if layout.recognises(outline):
            graph: Graph = layout.read(outline)
            return graph
    document, keys = outline.document, outline.keys
    if not keys & {"nodes.id", ".type"} or "adjacency" in keys:
        refuse_json(document.name, keys)
    return pgjson.read_jsonl(document) if outline.in_lines else pgjson.read_json(document)


def _refuse_unread_edges(outline: Outline, graph: Graph) -> None:
    """A list under any name is one of edges if its first item names two nodes."""
    for key, given in outline.fields.items():
        if key.lower() not in ("nodes", "vertices", "paths") and isinstance(given, list) and given:
            named = given[0] if isinstance(given[0], list) else outline.first(key).values()
            if sum(str(name) in graph.nodes for name in named) >= 2:
                message = f"{brief(key)} seems to hold edges, in a form that is not read"
                hint = 'write them as "links": [{"source": …, "target": …}]'
                raise outline.document.error(message, outline.places[key], hint)
