"""Neo4j's `apoc.export.json`, in each of its four shapes."""

from spec_interp.formats.building import GraphBuilder, Labels, Values
from spec_interp.formats.cells import identifier, sketch
from spec_interp.formats.document import Document, brief
from spec_interp.formats.json_graphs.outline import Outline, properties
from spec_interp.formats.json_text import Json
from spec_interp.formats.pgjson import labels_from_json, required_identifier
from spec_interp.model.deadline import checked
from spec_interp.model.graph import Graph

_KINDS = {"nodes": "node", "rels": "relationship", "relationships": "relationship", "": None}
_FIELDS = {
    "node": {"type", "id", "labels", "properties"},
    "relationship": {"type", "id", "label", "start", "end", "startNode", "endNode", "properties"},
}


def recognises(outline: Outline) -> bool:
    if not outline.in_lines:
        has_others = any(outline.fields.get(key) for key in ("edges", "links", "paths"))
        is_keyed = not isinstance(outline.fields.get("rels", []), list)
        is_empty = outline.fields.get("rels") == []
        starts = outline.keys & {"rels.start", "relationships.start", "relationships.startNode"}
        return not has_others and bool(starts or is_keyed or is_empty)
    # Its nodes look like those of PG-JSONL, unless they hold a point.
    may_be = '"relationship"' in outline.document.text or '"crs"' in outline.document.text
    return may_be and any(_is_telling(given) for given, _ in outline.items(""))


def _is_telling(given: Json) -> bool:
    match given:
        case {"type": "relationship"}:
            return True
        case {"type": "node", "properties": dict(values)}:
            return any(isinstance(value, dict) and "crs" in value for value in values.values())
    return False


def read(outline: Outline) -> Graph:
    document, builder = outline.document, GraphBuilder(outline.document)
    ends: dict[str, tuple[Json, int]] = {}  # a relationship repeats its nodes
    for part in outline.fields:
        if part not in _KINDS:
            outline.ignore(part)
            continue
        for given, at in outline.items(part):
            kind = isinstance(given, dict) and (_KINDS[part] or given.get("type"))
            try:
                if kind == "node":
                    _add_node(builder, given, at)
                elif kind == "relationship":
                    pair = _end(given, "start"), _end(given, "end")
                    source, target = (required_identifier(end, "id") for end in pair)
                    id = None if given.get("id") is None else required_identifier(given, "id")
                    builder.edge(id, (source, target), *_content(document, kind, given, at), at)
                    if not builder.nodes:
                        ends |= {source: (pair[0], at), target: (pair[1], at)}
                else:
                    raise ValueError('its "type" must be "node" or "relationship"')
            except ValueError as error:
                raise document.error(f"{sketch(given)}: {error}", at) from None
    for given, at in checked(() if builder.nodes or document.options.exact else ends.values()):
        try:
            _add_node(builder, given, at)
        except ValueError as error:
            raise document.error(f"{sketch(given)}: {error}", at) from None
    return builder.finish()


def _add_node(builder: GraphBuilder, given: Json, at: int) -> None:
    id = required_identifier(given, "id")
    builder.node(id, *_content(builder.document, "node", given, at), at)


def _end(given: Json, field: str) -> Json:
    end = given.get(field, given.get(field + "Node"))  # as Neo4j's HTTP API has it
    return end if isinstance(end, dict) else {"id": identifier(end, f'"{field}"')}


def _content(document: Document, kind: str, given: Json, at: int) -> tuple[Labels, Values]:
    for field in given:
        if field not in _FIELDS[kind]:
            document.warn(f"APOC's {kind}s have no field {brief(field)}; it is ignored", at)
    labels = given.get("labels" if kind == "node" else "label")
    if labels is None and given.get("type") != kind:
        labels = given.get("type")
    if not isinstance(values := given.get("properties") or {}, dict):
        raise ValueError('"properties" must be an object')
    return labels_from_json(labels), properties(document, values, at)
