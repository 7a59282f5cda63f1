"""NetworkX graphs, in both directions."""

from datetime import date, time
from typing import Any

from spec_interp.formats.attributes import from_attributes, optional_library, to_attributes
from spec_interp.formats.building import GraphBuilder
from spec_interp.formats.document import Document, Options, brief
from spec_interp.formats.json_text import json_text
from spec_interp.formats.labels import is_neo4j_form, label_key, split_labels
from spec_interp.formats.pgjson import STORED_PATHS, add_paths, objects_to_json
from spec_interp.model.errors import GCoreWarning, Warn, warn
from spec_interp.model.graph import Graph


def from_networkx(graph: Any, *, on_warning: Warn = warn) -> Graph:
    """Any kind of NetworkX graph. A node's identifier is its `str()`.

    The attribute `labels` gives the labels, and the others the properties. A multigraph's keys
    become the edges' identifiers if they are all different strings.
    """
    document = Document("NetworkX graph", Options(on_warning=on_warning))
    if not isinstance(graph, optional_library("networkx").Graph):
        raise document.error(f"a {type(graph).__name__} is not one")
    builder = GraphBuilder(document)
    under = label_key("node", {key for _, data in graph.nodes(data=True) for key in data})
    ids = {node: str(node) for node in graph}  # an edge may name the node 1 as 1.0
    for node, data in graph.nodes(data=True):
        content = from_attributes(document, "node", data, under, f"node {brief(ids[node])}")
        builder.node(ids[node], *content, None)
    if graph.is_multigraph():
        edges = list(graph.edges(keys=True, data=True))
    else:
        edges = [(source, target, None, data) for source, target, data in graph.edges(data=True)]
    are_ids = len({key for _, _, key, _ in edges if isinstance(key, str)}) == len(edges)
    under = label_key("edge", {key for *_, data in edges for key in data})
    for source, target, key, data in edges:
        ends = ids[source], ids[target]
        named = {"key": key, **data} if isinstance(key, str) and not are_ids else data
        content = from_attributes(document, "edge", named, under, f"edge {brief(' → '.join(ends))}")
        builder.edge(key if are_ids else None, ends, *content, None)
    if edges and not graph.is_directed():
        builder.undirected(None)
    add_paths(builder, graph.graph.get(STORED_PATHS, ()), None)
    return builder.finish()


def to_networkx(graph: Graph, *, flat: bool = False, on_warning: Warn = warn) -> Any:
    """A MultiDiGraph whose keys are the edges' identifiers.

    Stored paths go in its graph attribute `stored_paths`, in the form they have in PG-JSON.
    With `flat`, every attribute is a string, a number or a boolean, so that NetworkX can save it.
    """
    made = optional_library("networkx").MultiDiGraph()
    # NetworkX's writers give these names a meaning of their own.
    nodes = to_attributes(graph.nodes, ["id"] * flat, on_warning)
    edges = to_attributes(graph.edges, ["id", "key", "source", "target"] * flat, on_warning)
    if flat:
        _flatten([*nodes.values(), *edges.values()], on_warning)
    made.add_nodes_from(nodes.items())
    made.add_edges_from((*graph.edges[e].shape, e, data) for e, data in edges.items())
    if graph.paths:
        paths = list(objects_to_json("path", graph.paths))
        made.graph[STORED_PATHS] = json_text(paths) if flat else paths
    return made


def _flatten(objects: list[dict[str, Any]], on_warning: Warn) -> None:
    changed = set()
    for data in objects:
        labels = data.pop("labels")
        for key, value in data.items():
            if isinstance(value, list | date | time):
                changed.add(key)
                data[key] = (
                    json_text([*map(_iso, value)]) if isinstance(value, list) else _iso(value)
                )
        if labels:
            data["labels"] = joined = ":" + ":".join(labels)
            if not is_neo4j_form(joined) or split_labels("labels", joined) != tuple(labels):
                changed.add("labels")
    if changed:
        message = f"these attributes become text, and load back so: {', '.join(sorted(changed))}"
        on_warning(GCoreWarning(message, hint="spec_interp.save keeps them whole"))


def _iso(value: Any) -> Any:
    return value.isoformat() if isinstance(value, date | time) else value
