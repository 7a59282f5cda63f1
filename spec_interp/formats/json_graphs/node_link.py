"""Node-link JSON, as D3 and NetworkX have it: a list of nodes, and a list of links between them."""

from collections.abc import Callable, Iterator

from spec_interp.formats.building import GraphBuilder, Labels, Values
from spec_interp.formats.cells import identifier, sketch
from spec_interp.formats.document import Document, brief
from spec_interp.formats.json_graphs.outline import Outline, properties
from spec_interp.formats.json_text import Json, json_text
from spec_interp.formats.labels import label_key, read_labels
from spec_interp.formats.pgjson import STORED_PATHS, add_paths
from spec_interp.model.deadline import checked
from spec_interp.model.graph import Graph

_Objects = list[tuple[dict[str, Json], int]]  # each with its place

_LINKS = ("links", "rels", "relationships", "connections", "arcs")
_ENDS = (
    ("source", "target"), ("Source", "Target"), ("from", "to"), ("src", "dst"),
    ("startNode", "endNode"), ("fromId", "toId"),
)  # fmt: skip


def recognises(outline: Outline) -> bool:
    keys = outline.keys
    if {"edges.from", "edges.to"} <= keys or keys & {"paths.walk", "adjacency"}:
        return False
    if outline.first("").get("type") in ("node", "edge", "path"):
        return False
    return "multigraph" in keys or bool(_link_fields(outline))


def _link_fields(outline: Outline) -> list[str]:
    return [
        key
        for key, given in outline.fields.items()
        if key.lower() not in ("nodes", "vertices", "paths") and isinstance(given, list | dict)
        if key.lower() in _LINKS or (isinstance(given, list) and _ends_of(outline.first(key)))
    ]


def _ends_of(link: dict[str, Json]) -> tuple[str, str] | None:
    return next((pair for pair in _ENDS if pair[0] in link and pair[1] in link), None)


def read(outline: Outline) -> Graph:
    document, builder = outline.document, GraphBuilder(outline.document)
    nodes: _Objects = []
    links: _Objects = []
    node_fields = [key for key in outline.fields if key.lower() in ("nodes", "vertices")]
    link_fields = _link_fields(outline)
    for key, given in outline.fields.items():
        if key in node_fields:
            if isinstance(given, dict):
                raise document.error(f'"{key}" must be a list', outline.places[key])
            nodes += ((n if isinstance(n, dict) else {"id": n}, at) for n, at in outline.items(key))
        elif key in link_fields or key == "edges":
            links += outline.items(key)
        elif given and key not in ("directed", "multigraph", "graph"):
            outline.ignore(key)
    are_numbers = type(outline.first((link_fields or [""])[0]).get("source")) is not str
    ends = [_take_ends(document, *link) for link in checked(links)]
    ids, find = _identify(outline, nodes, {end for pair in ends for end in pair}, are_numbers)
    for id, (labels, values, at) in zip(ids, _contents(document, "node", nodes), strict=True):
        builder.node(id, labels, values, at)
    edge_ids = _take_edge_ids(links, bool(outline.fields.get("multigraph")))
    edges = zip(edge_ids, ends, _contents(document, "edge", links), strict=True)
    for edge, (source, target), (labels, values, at) in edges:
        builder.edge(edge, (find(source), find(target)), labels, values, at)
    if links and outline.fields.get("directed") is False:
        builder.undirected(outline.places["directed"])
    if not node_fields:
        builder.add_ends()
    add_paths(builder, outline.first("graph").get(STORED_PATHS, []), outline.places.get("graph"))
    return builder.finish()


def _name(document: Document, given: Json, at: int) -> str:
    """To NetworkX, a tuple can be a node."""
    try:
        return json_text(given) if isinstance(given, list) else identifier(given)
    except ValueError as error:
        raise document.error(str(error), at) from None


def _take_ends(document: Document, link: Json, at: int) -> list[str]:
    if not isinstance(link, dict) or not (fields := _ends_of(link)):
        message = f'a link is an object with "source" and "target", not {sketch(link)}'
        raise document.error(message, at)
    ends = [link.pop(field) for field in fields]
    # D3's simulation puts the nodes themselves there.
    ends = [e.get("id", e.get("index", e.get("name"))) if isinstance(e, dict) else e for e in ends]
    return [_name(document, end, at) for end in ends]


def _identify(
    outline: Outline, nodes: _Objects, used: set[str], are_numbers: bool
) -> tuple[list[str], Callable[[str], str]]:
    """The nodes' identifiers, and the one that an end stands for: links may name their ends by
    "id", by position, or by another field."""
    document = outline.document
    names = [_name(document, n.pop("id"), at) if "id" in n else None for n, at in checked(nodes)]
    positions = list(map(str, range(len(nodes))))
    ids = [name for name in names if name is not None]
    if ids and len(ids) < len(nodes):
        raise document.error('this node has no "id"', nodes[names.index(None)][1])
    by_id, by_position = used <= set(ids), used <= set(positions)
    other = None if by_id or (by_position and are_numbers) else _other_field(nodes, used)
    is_old_networkx = isinstance(outline.fields.get("graph"), list)
    if other and (used <= set(other) or not (ids or by_position)):
        keys, ids, doubt = other, ids or other, None
    elif by_position and (not by_id or is_old_networkx):
        keys, doubt = positions, not is_old_networkx and not used.isdisjoint(ids)
    else:
        keys, doubt = ids, by_position and "multigraph" not in outline.fields
    if doubt and any(ids[int(end)] != end for end in used):
        ways = ["identifiers", "positions in the list of nodes"][:: -1 if keys is positions else 1]
        document.warn("the links' ends are taken as {}, but may be {}".format(*ways))
    ids = ids or positions
    found = dict(zip(keys, ids, strict=False))
    return ids, lambda end: found.get(end, end)


def _other_field(nodes: _Objects, ends: set[str]) -> list[str] | None:
    """The texts of the field that tells the nodes apart and names the most ends, if any does."""
    columns = ([str(n.get(key)) for n, _ in checked(nodes)] for one, _ in nodes[:1] for key in one)
    fit = (texts for texts in columns if len(set(texts)) == len(texts) and ends & set(texts))
    return max(fit, key=lambda texts: len(ends.intersection(texts)), default=None)


def _take_edge_ids(links: _Objects, is_multigraph: bool) -> list[str | None]:
    """An "id", or else a multigraph's "key", if each link has one of its own."""
    for link, _ in links if is_multigraph else ():
        if type(link.get("key")) is int:  # it only counts parallel edges
            del link["key"]
    for field in ("id", "key") if is_multigraph else ("id",):
        given = [link.get(field) for link, _ in checked(links)]
        if len({identifier(id) for id in given if type(id) in (str, int)}) == len(links):
            return [identifier(link.pop(field)) for link, _ in links]
    return [None] * len(links)


def _contents(
    document: Document, kind: str, objects: _Objects
) -> Iterator[tuple[Labels, Values, int]]:
    under = label_key(kind, {key for given, _ in checked(objects) for key in given})
    for given, at in checked(objects):
        nested = [k for k in ("properties", "attributes") if isinstance(given.get(k), dict)]
        inner = given.pop(nested[0]) if nested else {}
        labels: Labels = ()
        values = properties(document, given, at)
        if under in values:
            labels, is_property = read_labels(kind, under, values[under], type(given[under]) is str)
            if not is_property:
                del values[under]
        for key, value in properties(document, inner, at).items():
            if values.setdefault(key, value) != value:
                raise document.error(f"the property {brief(key)} has two different values", at)
        yield labels, values, at
