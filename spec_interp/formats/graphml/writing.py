"""Writing a graph as GraphML that TinkerPop, Neo4j and NetworkX read, and that loads back whole."""

import re
from collections.abc import Iterator
from datetime import date, time

from spec_interp.formats.cells import TAGS
from spec_interp.formats.document import brief
from spec_interp.formats.json_text import json_text
from spec_interp.formats.labels import split_labels
from spec_interp.formats.pgjson import objects_to_json, property_to_json
from spec_interp.model.deadline import checked, checked_sorted
from spec_interp.model.errors import GCoreError, GCoreWarning, Warn
from spec_interp.model.graph import Graph, Records
from spec_interp.model.literals import Truth, text
from spec_interp.model.values import Record, Value, members

_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_IN_TEXT = {ord("&"): "&amp;", ord("<"): "&lt;", ord(">"): "&gt;"}
_IN_TEXT |= {code: f"&#{code};" for code in (9, 10, 13, *range(0x7F, 0xA0))}
_IN_ATTRIBUTE = _IN_TEXT | {ord('"'): "&quot;"}
_NATIVE: dict[type, str] = {str: "string", int: "long", float: "double", Truth: "boolean"}
_LABEL_KEYS = {"node": "labelV", "edge": "labelE"}
_AS_TEXT = 'attr.type="string"'


def graph_as_graphml(graph: Graph, on_warning: Warn) -> str:
    writer = _Writer()
    body = []
    if graph.paths:  # first: Neo4j would give later data to the last edge
        paths = json_text(list(objects_to_json("path", graph.paths)))
        body.append(writer.data("graph", "paths", f'{_AS_TEXT} gcore.type="paths"', paths))
        writer.note("stored paths", min(graph.paths))
    body += [*writer.objects("node", graph.nodes), *writer.objects("edge", graph.edges)]
    keys = [f'<key id="{k}" for="{f}" attr.name="{k}" {_AS_TEXT}/>' for f, k in _LABEL_KEYS.items()]
    for (kind, name, type), id in writer.keys.items():
        keys.append(f'<key id="{id}" for="{kind}" attr.name={writer.quoted(name)} {type}/>')
    for warning in writer.warnings():
        on_warning(warning)
    lines = [
        '<?xml version="1.0" encoding="UTF-8"?>',
        '<graphml xmlns="http://graphml.graphdrawing.org/xmlns">',
        *(f"  {key}" for key in keys),
        '  <graph id="G" edgedefault="directed">',
        *(f"    {line}" for line in body),
        "  </graph>",
        "</graphml>\n",
    ]
    return "\n".join(lines)


class _Writer:
    """A GraphML key has one type, so a property gets a key for each type that it has."""

    def __init__(self) -> None:
        self.keys: dict[tuple[str, str, str], str] = {}  # (for, name, type) → id
        self._as_text: dict[str, set[str]] = {}  # what GraphML lacks → where it occurs
        self._names: dict[str, str] = {}  # as written → as in the graph

    def objects(self, kind: str, records: Records) -> Iterator[str]:
        for id in checked(checked_sorted(records)):
            record = records[id]
            named = zip(("id", "source", "target"), (id, *record.shape), strict=False)
            attributes = "".join(f" {name}={self.quoted(value)}" for name, value in named)
            neo4j, labels = self._labels(kind, record)
            values = (self._property(kind, k, record.values[k]) for k in sorted(record.values))
            yield f"<{kind}{attributes}{neo4j}>{labels}{''.join(values)}</{kind}>"

    def data(self, kind: str, name: str, type: str, written: str) -> str:
        id = self.keys.setdefault((kind, name, type), f"k{len(self.keys)}")
        return f'<data key="{id}">{written.translate(_IN_TEXT)}</data>'

    def quoted(self, name: str) -> str:
        written = _NOT_XML.sub(lambda found: f"\\u{ord(found[0]):04x}", name)
        if "\\u" in written and self._names.setdefault(written, name) != name:
            message = f"XML cannot tell {brief(name)} from {brief(self._names[written])}"
            raise GCoreError("data", message, hint="write json")
        return f'"{written.translate(_IN_ATTRIBUTE)}"'

    def note(self, lacking: str, where: str) -> None:
        self._as_text.setdefault(lacking, set()).add(where)

    def warnings(self) -> Iterator[GCoreWarning]:
        for lacking, places in self._as_text.items():
            message = f"GraphML has no {lacking} (such as {brief(min(places))}): "
            message += "they are written as text, which other programs may not understand"
            yield GCoreWarning(message, hint="g-core reads them back unchanged")
        if changed := sorted(name for written, name in self._names.items() if written != name):
            message = f"XML cannot hold some characters of identifiers or keys ({len(changed)}, "
            message += f"such as {brief(changed[0])}): they are replaced by \\u and their code"
            yield GCoreWarning(message, hint="json keeps them")

    def _labels(self, kind: str, record: Record) -> tuple[str, str]:
        """The attribute that Neo4j reads, and the data that the others read."""
        if not record.labels:
            return "", ""
        labels, key = tuple(sorted(record.labels)), _LABEL_KEYS[kind]
        joined = "::".join(labels)
        if _NOT_XML.search(joined) or split_labels(key, joined) != labels:
            self.note("labels with such characters", joined)
            return "", self.data(kind, key, f'{_AS_TEXT} gcore.type="labels"', json_text([*labels]))
        name, value = ("labels", ":" + ":".join(labels)) if kind == "node" else ("label", joined)
        data = f'<data key="{key}">{joined.translate(_IN_TEXT)}</data>'
        return f' {name}="{value.translate(_IN_ATTRIBUTE)}"', data

    def _property(self, kind: str, key: str, value: Value) -> str:
        types = {_native_type(member) for member in members(value)}
        native = types.pop() if len(types) == 1 else None
        listed = property_to_json(value)
        if len(listed) > 1:
            self.note("properties with multiple values", key)
            if native:  # Neo4j's extension
                return self.data(kind, key, f'{_AS_TEXT} attr.list="{native}"', json_text(listed))
        elif native and key != _LABEL_KEYS[kind]:
            written = value if isinstance(value, str) else json_text(listed[0])
            return self.data(kind, key, f'attr.type="{native}"', written)
        elif isinstance(value, date | time):
            self.note("properties with dates or times", key)
            return self.data(kind, key, f'{_AS_TEXT} gcore.type="{TAGS[type(value)]}"', text(value))
        else:
            self.note("properties with control characters, huge integers or a reserved key", key)
        return self.data(kind, key, f'{_AS_TEXT} gcore.type="json"', json_text(listed))


def _native_type(value: Value) -> str | None:
    if isinstance(value, str) and _NOT_XML.search(value):
        return None
    return None if isinstance(value, int) and value.bit_length() > 63 else _NATIVE.get(type(value))
