"""PG-JSON and PG-JSONL (the Property Graph Exchange Format), with stored paths and temporals."""

from collections.abc import Iterator
from sys import intern

from spec_interp.formats.building import GraphBuilder, Labels, Values
from spec_interp.formats.cells import identifier, parse_cell, sketch, to_cell, warn_of_nanoseconds
from spec_interp.formats.document import Document, Options, brief
from spec_interp.formats.json_text import Cursor, Json, json_lines, json_text, parse_json
from spec_interp.model.deadline import checked, checked_sorted
from spec_interp.model.errors import GCoreError, GCoreWarning, Warn, did_you_mean, warn
from spec_interp.model.graph import Graph, Records
from spec_interp.model.python import as_property
from spec_interp.model.values import EMPTY, Record, Value, ordered

_KINDS = {"nodes": "node", "edges": "edge", "paths": "path"}
_COMMON = {"id", "labels", "properties"}
_FIELDS = {
    "node": _COMMON,
    "edge": _COMMON | {"from", "to", "undirected"},
    "path": _COMMON | {"walk"},
}
STORED_PATHS = "stored_paths"  # the attribute of a NetworkX graph that holds them


def graph_to_json(graph: Graph) -> dict[str, Json]:
    return {part: list(objects) for part, objects in _parts(graph)}


def graph_as_json(graph: Graph) -> str:
    parts = (f'  "{part}": {json_lines(objects)}' for part, objects in _parts(graph))
    return "{\n" + ",\n".join(parts) + "\n}\n"


def graph_as_jsonl(graph: Graph) -> str:
    typed = ({"type": _KINDS[part], **o} for part, objects in _parts(graph) for o in objects)
    return "".join(json_text(o) + "\n" for o in typed)


def warn_of_empty_names(graph: Graph, on_warning: Warn) -> None:
    parts = graph.nodes, graph.edges, graph.paths
    found = {"identifier" for part in parts if "" in part}
    for record in checked(record for part in parts for record in part.values()):
        if "" in record.labels:
            found.add("label")
        if "" in record.values:
            found.add("property key")
    if found:
        message = f"PG-JSON allows no empty {' or '.join(sorted(found))}: "
        message += "other programs may refuse the file"
        on_warning(GCoreWarning(message, hint="g-core reads it back unchanged"))


def _parts(graph: Graph) -> Iterator[tuple[str, Iterator[Json]]]:
    yield "nodes", objects_to_json("node", graph.nodes)
    yield "edges", objects_to_json("edge", graph.edges)
    if graph.paths:
        yield "paths", objects_to_json("path", graph.paths)


def objects_to_json(kind: str, records: Records) -> Iterator[Json]:
    return (_object_to_json(kind, id, records[id]) for id in checked(checked_sorted(records)))


def _object_to_json(kind: str, id: str, record: Record) -> Json:
    made: dict[str, Json] = {"id": id}
    if kind == "edge":
        made["from"], made["to"] = record.shape
    elif kind == "path":
        made["walk"] = list(record.shape)
    made["labels"] = sorted(record.labels)
    made["properties"] = {k: property_to_json(record.values[k]) for k in sorted(record.values)}
    return made


def property_to_json(value: Value) -> list[Json]:
    return [to_cell(m) for m in ordered(value)] if type(value) is frozenset else [to_cell(value)]


def property_from_json(given: Json) -> Value:
    """The set of literals in a list, or a bare one. Raises ValueError."""
    if type(given) is list and list in map(type, given):
        raise ValueError("a property holds literals, not lists")
    if type(given) is list and len(given) == 1:
        given = given[0]
    if type(given) is str or type(given) is int:
        return given
    if type(given) is float:
        return parse_cell(given)
    try:
        return as_property(parse_cell(given))
    except GCoreError as error:
        raise ValueError(error.message) from None
    except RecursionError:
        raise ValueError("the value is nested too deeply") from None


def graph_from_json(data: Json, name: str = "graph", on_warning: Warn = warn) -> Graph:
    """The graph in parsed PG-JSON. `name` stands for it in messages."""
    builder = GraphBuilder(Document(name, Options(on_warning=on_warning)))
    if not isinstance(data, dict):
        raise not_a_graph(builder.document)
    for part, objects in data.items():
        if part in _KINDS and isinstance(objects, list):
            for given in checked(objects):
                add_object(builder, _KINDS[part], given, None)
        else:
            _check_other(builder.document, part, objects, None)
    return _finish(builder, set(data))


def read_json(document: Document) -> Graph:
    builder, cursor, parts = GraphBuilder(document), Cursor(document), set()
    if cursor.peek() != "{":
        cursor.value()  # a fault in the JSON itself says more
        raise not_a_graph(document)
    for part, place in cursor.keys():  # noqa: SIM118
        parts.add(part)
        if part in _KINDS and cursor.peek() == "[":
            for given, at in cursor.items():
                add_object(builder, _KINDS[part], given, at)
        else:
            _check_other(document, part, cursor.value(), place)
    cursor.end()
    if not parts:  # more likely from a program that failed than meant as the empty graph
        raise not_a_graph(document)
    warn_of_nanoseconds(document)
    return _finish(builder, parts)


def read_jsonl(document: Document) -> Graph:
    builder = GraphBuilder(document)
    for given, at in Cursor(document).sequence():
        kind = given.pop("type", None) if isinstance(given, dict) else None
        if kind not in _KINDS.values():
            message = 'each line of PG-JSONL is an object whose "type" is "node", "edge" or "path"'
            hint = 'PG-JSON is one object, with the lists "nodes" and "edges"'
            hint += "; a table loads with -t (in Python, load_table)" if kind is None else ""
            raise document.error(message, at, hint)
        add_object(builder, str(kind), given, at)
    warn_of_nanoseconds(document)
    return builder.finish()


def _finish(builder: GraphBuilder, parts: set[str]) -> Graph:
    if parts and parts.isdisjoint(_KINDS):
        raise not_a_graph(builder.document)
    return builder.finish()


def not_a_graph(document: Document) -> GCoreError:
    return document.error('not a graph: PG-JSON is an object with the lists "nodes" and "edges"')


def _check_other(document: Document, part: str, content: Json, at: int | None) -> None:
    if part == "multigraph":  # read as PG-JSON, it would lose its properties and its edges
        hint = "load it from a file with load_graph, or convert the graph with from_networkx"
        raise document.error("this is NetworkX's node-link JSON, not PG-JSON", at, hint)
    if part not in _KINDS:
        message = f"PG-JSON has no field {brief(str(part))}; it is ignored"
        document.warn(message, at, did_you_mean(str(part), _KINDS))
    elif content is not None:
        raise document.error(f'"{part}" must be a list, not {sketch(content)}', at)


def add_paths(builder: GraphBuilder, given: Json, at: int | None) -> None:
    """Add the stored paths in a list, or in the JSON text of one."""
    try:
        paths = parse_json(given) if isinstance(given, str) else given
        if not isinstance(paths, list | tuple):
            raise ValueError(f"{sketch(given)} is not a JSON list")
    except ValueError as error:
        raise builder.document.error(f"stored paths: {error}", at) from None
    for path in checked(paths):
        add_object(builder, "path", path, at)


def add_object(builder: GraphBuilder, kind: str, given: Json, at: int | None) -> None:
    """Add a node, an edge or a path from its JSON object."""
    document = builder.document
    if not isinstance(given, dict):
        raise document.error(f"each {kind} must be an object, not {sketch(given)}", at)
    if not given.keys() <= _FIELDS[kind]:
        for field in given:
            if field not in _FIELDS[kind]:
                hint = did_you_mean(field, _FIELDS[kind]) or 'properties go in "properties"'
                document.warn(
                    f"a PG-JSON {kind} has no field {brief(field)}; it is ignored", at, hint
                )
    try:
        _add(builder, kind, given, at)
    except ValueError as error:
        which = f"{kind} {sketch(given['id'])}" if "id" in given else f"{kind} {sketch(given)}"
        raise document.error(f"{which}: {error}", at) from None


def _add(builder: GraphBuilder, kind: str, given: dict[str, Json], at: int | None) -> None:
    labels, values = labels_from_json(given.get("labels")), _values(given.get("properties"))
    if kind == "edge":
        id = None if given.get("id") is None else required_identifier(given, "id")
        builder.edge(
            id,
            (required_identifier(given, "from"), required_identifier(given, "to")),
            labels,
            values,
            at,
        )
        if (undirected := given.get("undirected")) is True:
            builder.undirected(at)
        elif undirected:
            raise ValueError('"undirected" must be true or false')
    elif kind == "node":
        builder.node(required_identifier(given, "id"), labels, values, at)
    elif isinstance(walk := given.get("walk"), list):
        builder.path(
            required_identifier(given, "id"), tuple(map(identifier, walk)), labels, values, at
        )
    else:
        raise ValueError('"walk" must be a list of identifiers')


def required_identifier(given: dict[str, Json], field: str) -> str:
    if type(found := given.get(field)) is str:
        return found
    if field not in given:
        raise ValueError(f'"{field}" is missing')
    return identifier(found, f'"{field}"')


def labels_from_json(given: Json) -> Labels:
    listed = given if isinstance(given, list) else [] if given is None else [given]
    return tuple([identifier(label, "a label") for label in listed])


def _values(given: Json) -> Values:
    if not isinstance(given, dict):
        if given is None or given == []:  # PHP and Lua write an empty object so
            return {}
        raise ValueError(f'"properties" must be an object, not {sketch(given)}')
    values = {}
    for key, listed in given.items():
        try:
            value = property_from_json(listed)
        except ValueError as error:
            raise ValueError(f"property {brief(key)}: {error}") from None
        if value != EMPTY:
            values[intern(key)] = value
    return values
