"""Reading a graph from GraphML."""

import re
from collections import Counter
from collections.abc import Callable, Iterator
from functools import partial
from math import isfinite
from typing import NamedTuple

from spec_interp.formats import losses
from spec_interp.formats.building import GraphBuilder, Labels, Values
from spec_interp.formats.cells import boolean, identifier, temporal
from spec_interp.formats.document import Document, brief
from spec_interp.formats.graphml import yed
from spec_interp.formats.graphml.elements import Element, XmlDocument, elements
from spec_interp.formats.json_text import Json, parse_json
from spec_interp.formats.labels import is_neo4j_form, label_key, read_labels, split_labels
from spec_interp.formats.pgjson import STORED_PATHS, add_paths, property_from_json
from spec_interp.model.deadline import checked
from spec_interp.model.graph import Graph
from spec_interp.model.literals import TEMPORAL, finite, parse_float, parse_integer
from spec_interp.model.values import EMPTY, Value


def _float(written: str) -> float:
    """graph-tool writes them in hexadecimal."""
    try:
        return finite(float.fromhex(written)) if "0x" in written.lower() else parse_float(written)
    except (ValueError, OverflowError):
        raise ValueError(f"{brief(written)} is not a finite number") from None


_READERS: dict[str, Callable[[str], Value]] = {
    **dict.fromkeys(("int", "integer", "long", "short", "byte"), parse_integer),
    **dict.fromkeys(("float", "double"), _float),
    **dict.fromkeys(("boolean", "bool"), boolean),
    **{kind: partial(temporal, kind) for kind in TEMPORAL},
}
_LABEL_ATTRIBUTES = {"node": "labels", "edge": "label"}  # Neo4j's; it repeats them as data
_ATTRIBUTES = {"node": {"id", "labels"}, "edge": {"id", "source", "target", "directed", "label"}}
_LEFT_OUT = {
    "port": "ports are left out: an edge ends at the node itself",
    "locator": "what a <locator> points to is not loaded",
}


class _Key(NamedTuple):
    name: str
    type: str = "string"  # GraphML's own, a temporal one, json, labels or paths
    default: Element | None = None
    is_drawing: bool = False


class _Edge(NamedTuple):
    id: str | None
    ends: tuple[str, str]
    labels: Labels
    values: Values
    at: int


def read_graphml(given: Document) -> Graph:
    document = XmlDocument(given.name, given.options, given.text, given.size)
    reader = _Reader(document)
    for element in elements(document):
        reader.take(element)
    return reader.finish()


class _Reader:
    def __init__(self, document: Document) -> None:
        self.document = document
        self.builder = GraphBuilder(document)
        self.keys: dict[str, dict[str, _Key]] = {"node": {}, "edge": {}, "graph": {}}
        self.defaults: dict[str, list[_Key]] = {kind: [] for kind in self.keys}
        self.label_keys: dict[str, str | None] = {}
        self.edges: list[_Edge] = []
        self.graphs = 0
        self.undeclared: set[str] = set()

    def take(self, element: Element) -> None:
        match element.tag:
            case "key":
                self._declare(element)
            case "node":
                self.builder.node(self._need(element, "id"), *self._content(element), element.at)
            case "edge":
                ends = self._need(element, "source"), self._need(element, "target")
                id = element.attributes.get("id")
                self.edges.append(_Edge(id, ends, *self._content(element), element.at))
                if not _is_directed(element):
                    self.builder.undirected(element.at)
            case "graph":
                self._close_graph(element)
            case "hyperedge":
                raise self.document.error("a property graph has no hyperedges", element.at)
            case tag if tag not in ("desc", "endpoint"):
                unknown = f"GraphML has no element {brief(tag)}; it is ignored"
                self.document.warn(_LEFT_OUT.get(tag, unknown), element.at)

    def finish(self) -> Graph:
        if not self.graphs:
            raise self.document.error("the GraphML has no <graph>")
        are_keys = self._ids_are_keys()
        for edge in checked(self.edges):
            self.builder.edge(None if are_keys else edge.id, *edge[1:])
        return self.builder.finish()

    def _ids_are_keys(self) -> bool:
        """NetworkX writes a multigraph's keys as identifiers; they differ only between two ends."""
        counts = Counter(edge.id for edge in self.edges if edge.id is not None)
        if counts.total() == len(counts):
            return False
        key_ids = [id for keys in self.keys.values() for id in keys]
        by_networkx = counts["0"] > 1 or (
            key_ids and all(re.fullmatch(r"d\d+", k) for k in key_ids)
        )
        return bool(by_networkx) and len({e[:2] for e in self.edges}) == len(self.edges)

    def _need(self, element: Element, attribute: str) -> str:
        if attribute not in element.attributes:
            raise self.document.error(
                f"<{element.tag}> needs the attribute {attribute}", element.at
            )
        return element.attributes[attribute]

    def _declare(self, element: Element) -> None:
        id, given = self._need(element, "id"), element.attributes
        type = "json" if "attr.list" in given else given.get("attr.type", "string").strip().lower()
        if id in self.undeclared:
            raise self.document.error(f"the key {brief(id)} is declared after its use", element.at)
        default = next((child for child in element.data if not child.markup), None)
        name = given.get("gcore.name", given.get("attr.name", id))
        key = _Key(name, given.get("gcore.type", type), default, yed.is_drawing(element))
        for kind, keys in self.keys.items():
            if given.get("for", "all") in (kind, "all"):
                if keys.get(id, key)[:2] != key[:2]:
                    message = f"the key {brief(id)} is declared twice; the last one counts"
                    self.document.warn(message, element.at)
                keys[id] = key
                self.defaults[kind] += [key] if default else []
        self.label_keys.clear()

    def _label_key(self, kind: str) -> str | None:
        if kind not in self.label_keys:
            self.label_keys[kind] = label_key(kind, {k.name for k in self.keys[kind].values()})
        return self.label_keys[kind]

    def _data(self, element: Element) -> Iterator[tuple[_Key, Element]]:
        """What the element has under each key, or else the key's default."""
        keys, found = self.keys[element.tag], set()
        for child in element.data:
            id = self._need(child, "key")
            key = keys.get(id) or self.keys["node"].get(id) or self.keys["edge"].get(id)
            if not key:
                key = _Key(id)
                self.undeclared.add(id)
            if "gcore.type" in child.attributes:
                key = key._replace(type=child.attributes["gcore.type"])
            if key.is_drawing and child.markup:
                message = "yEd's drawing is left out: shapes, colours, positions and arrowheads"
                self.document.warn(message, child.at)
            elif child.markup:
                self.document.warn(f"the XML under the key {brief(key.name)} is ignored", child.at)
            elif self._role(element, key) in found:
                raise self.document.error(f"a second value for {brief(key.name)}", child.at)
            else:
                found.add(self._role(element, key))
                yield key, child
        for key in self.defaults[element.tag]:
            if key.default and self._role(element, key) not in found:
                yield key, key.default

    def _role(self, element: Element, key: _Key) -> tuple[str, bool]:
        """The key's name, and whether it holds the labels: a property may have that name too."""
        is_named_so = element.tag != "graph" and key.name == self._label_key(element.tag)
        return key.name, key.type == "labels" or (is_named_so and key.type == "string")

    def _content(self, element: Element) -> tuple[Labels, Values]:
        kind = element.tag
        repeated = element.attributes.get(_LABEL_ATTRIBUTES[kind])
        labels, values = split_labels(_LABEL_ATTRIBUTES[kind], repeated or ""), {}
        for key, child in self._data(element):
            written = "".join(child.texts)
            try:
                if key.type == "labels":
                    labels = tuple(map(identifier, _list(written)))
                    continue
                if key.type == "string" and self._holds_labels(kind, key.name, written, repeated):
                    found, is_property = read_labels(kind, key.name, written)
                    if not (is_property and repeated):
                        labels = found
                    if not is_property:
                        repeated = written
                        continue
                if (value := self._value(key, written, child.at)) != EMPTY:
                    values[key.name] = value
            except ValueError as error:
                raise self.document.error(f"key {brief(key.name)}: {error}", child.at) from None
        drawings = (child for child in element.data if child.markup)
        for text in (text for child in drawings for text in yed.captions(child)):
            if values.setdefault("label", text) != text:
                message = f"of a {kind}'s several texts, only the first is its property label"
                self.document.warn(message, element.at)
        if not element.attributes.keys() <= _ATTRIBUTES[kind]:
            self._warn_of_attributes(element)
        return labels, values

    def _holds_labels(self, kind: str, name: str, written: str, repeated: str | None) -> bool:
        """Older versions of APOC do not declare the key that holds them."""
        under = self._label_key(kind)
        if name != _LABEL_ATTRIBUTES[kind] or under in (name, "labelV", "labelE"):
            return name == under
        return is_neo4j_form(written) if kind == "node" else written == repeated

    def _value(self, key: _Key, written: str, at: int) -> Value:
        if key.type == "string":
            return written
        if not (written := written.strip()):
            return EMPTY
        read = _READERS.get(key.type)
        if read is _float and losses.NOT_FINITE.fullmatch(written):
            losses.not_finite(self.document, f"key {brief(key.name)}", at)
            return EMPTY
        if key.type in TEMPORAL and losses.NANOSECONDS.search(written):
            losses.nanoseconds(self.document, f"key {brief(key.name)}", at)
        if key.type == "json":
            listed = given if isinstance(given := parse_json(written), list) else [given]
            kept = [item for item in listed if not isinstance(item, float) or isfinite(item)]
            if len(kept) < len(listed):
                losses.not_finite(self.document, f"key {brief(key.name)}", at)
            return property_from_json(kept)
        if not read:
            losses.unknown_type(self.document, f"key {brief(key.name)}", key.type, at)
        return read(written) if read else written

    def _warn_of_attributes(self, element: Element) -> None:
        for name in sorted(element.attributes.keys() - _ATTRIBUTES[element.tag]):
            if name in ("sourceport", "targetport"):
                self.document.warn(_LEFT_OUT["port"], element.at)
            elif not name.startswith(("parse.", "yfiles.")):
                local = brief(name.rpartition(" ")[2])
                message = f"the attribute {local} of <{element.tag}> is ignored"
                self.document.warn(message, element.at, "a property goes in a <data> element")

    def _close_graph(self, element: Element) -> None:
        if element.parent and element.parent.parent:
            self.document.warn("nested graphs are loaded as part of the outer one", element.at)
        elif self.graphs:
            raise self.document.error("a file can hold only one <graph>", element.at)
        else:
            self.graphs += 1
        for key, child in self._data(element):
            if key.type == "paths" or key.name == STORED_PATHS:
                add_paths(self.builder, "".join(child.texts), child.at)


def _is_directed(edge: Element) -> bool:
    if "directed" in edge.attributes:
        return edge.attributes["directed"].lower() not in ("false", "0")
    return not edge.parent or edge.parent.attributes.get("edgedefault", "").lower() != "undirected"


def _list(written: str) -> list[Json]:
    if not isinstance(listed := parse_json(written), list):
        raise ValueError(f"{brief(written)} is not a JSON list")
    return listed
