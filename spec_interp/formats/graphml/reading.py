"""Reading a graph from GraphML."""

import re
from collections import Counter
from collections.abc import Callable, Iterator
from functools import partial
from typing import NamedTuple

from spec_interp.formats.building import GraphBuilder, Labels, Values
from spec_interp.formats.cells import boolean, identifier, temporal
from spec_interp.formats.document import Document, brief
from spec_interp.formats.graphml.elements import Element, XmlDocument, elements
from spec_interp.formats.json_text import Json, parse_json
from spec_interp.formats.labels import is_also_property, label_key, split_labels
from spec_interp.formats.pgjson import add_object, property_from_json
from spec_interp.model.deadline import checked
from spec_interp.model.graph import Graph
from spec_interp.model.literals import TEMPORAL, parse_float, parse_integer
from spec_interp.model.values import EMPTY, Value

_READERS: dict[str, Callable[[str], Value]] = {
    **dict.fromkeys(("int", "integer", "long"), parse_integer),
    **dict.fromkeys(("float", "double"), parse_float),
    "boolean": boolean,
    **{kind: partial(temporal, kind) for kind in TEMPORAL},
}


class _Key(NamedTuple):
    name: str
    type: str = "string"  # GraphML's own, a temporal one, json, labels or paths
    default: Element | None = None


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
            case _:
                raise self.document.error("a property graph has no hyperedges", element.at)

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
        default = next((child for child in element.data if not child.has_markup), None)
        key = _Key(given.get("attr.name", id), given.get("gcore.type", type), default)
        for kind, keys in self.keys.items():
            if given.get("for", "all") in (kind, "all"):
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
            key = keys.get(id) or self.keys["node"].get(id) or self.keys["edge"].get(id) or _Key(id)
            if child.has_markup:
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
        kind, labels_under = element.tag, self._label_key(element.tag)
        attribute = "labels" if kind == "node" else "label"  # Neo4j's; it repeats them as data
        repeated = element.attributes.get(attribute)
        labels, values = split_labels(attribute, repeated or ""), {}
        for key, child in self._data(element):
            written = "".join(child.texts)
            try:
                if key.type == "labels":
                    labels = tuple(map(identifier, _list(written)))
                    continue
                if key.name == labels_under and key.type == "string":
                    is_caption = is_also_property(kind, key.name)
                    if not (is_caption and repeated):
                        labels = split_labels(key.name, written)
                    if not is_caption:
                        continue
                if (value := _value(key, written)) != EMPTY:
                    values[key.name] = value
            except ValueError as error:
                raise self.document.error(f"key {brief(key.name)}: {error}", child.at) from None
        return labels, values

    def _close_graph(self, element: Element) -> None:
        if element.parent and element.parent.parent:
            self.document.warn("nested graphs are loaded as part of the outer one", element.at)
        elif self.graphs:
            raise self.document.error("a file can hold only one <graph>", element.at)
        else:
            self.graphs += 1
        for key, child in self._data(element):
            if key.type == "paths":
                try:
                    paths = _list("".join(child.texts))
                except ValueError as error:
                    raise self.document.error(f"stored paths: {error}", child.at) from None
                for path in checked(paths):
                    add_object(self.builder, "path", path, child.at)


def _is_directed(edge: Element) -> bool:
    if "directed" in edge.attributes:
        return edge.attributes["directed"].lower() not in ("false", "0")
    return not edge.parent or edge.parent.attributes.get("edgedefault") != "undirected"


def _list(written: str) -> list[Json]:
    if not isinstance(listed := parse_json(written), list):
        raise ValueError(f"{brief(written)} is not a JSON list")
    return listed


def _value(key: _Key, written: str) -> Value:
    if key.type == "string":
        return written
    is_nan = key.type in ("float", "double") and written.strip().lower() == "nan"
    if is_nan or not written.strip():  # NetworkX passes on pandas' mark of a missing value
        return EMPTY
    if key.type == "json":
        return property_from_json(parse_json(written))
    return _READERS.get(key.type, str)(written.strip())
