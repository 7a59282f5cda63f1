"""Writing a graph as GraphML that other programs read, and that loads back whole."""

import re
from collections.abc import Iterator
from datetime import date, time
from sys import float_info
from typing import NamedTuple, cast

from spec_interp.formats.cells import TAGS
from spec_interp.formats.document import brief
from spec_interp.formats.json_text import json_text
from spec_interp.formats.labels import split_labels
from spec_interp.formats.pgjson import objects_to_json, property_to_json
from spec_interp.model.deadline import checked, checked_sorted
from spec_interp.model.errors import GCoreError, GCoreWarning, Warn
from spec_interp.model.graph import Graph, Records
from spec_interp.model.literals import Literal, Truth, text
from spec_interp.model.values import Record, Value, members

_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_IN_TEXT = {ord("&"): "&amp;", ord("<"): "&lt;", ord(">"): "&gt;"}
_IN_TEXT |= {code: f"&#{code};" for code in (9, 10, 13, *range(0x7F, 0xA0))}
_IN_ATTRIBUTE = _IN_TEXT | {ord('"'): "&quot;"}
_NATIVE: dict[type, str] = {str: "string", int: "long", float: "double", Truth: "boolean"}
_LABEL_KEYS = {"node": "labelV", "edge": "labelE"}
_AS_TEXT = 'attr.type="string"'


class _Form(NamedTuple):
    """How a value is written: what its key must say, and what its <data> says if the key cannot."""

    key: str
    type: str


_STRING = _Form(_AS_TEXT, "string")
_JSON = _Form(f'{_AS_TEXT} gcore.type="json"', "json")
_LONG, _DOUBLE = _Form('attr.type="long"', "long"), _Form('attr.type="double"', "double")


def graph_as_graphml(graph: Graph, on_warning: Warn) -> str:
    writer = _Writer()
    body = []
    if graph.paths:  # first: Neo4j would give later data to the last edge
        paths = json_text(list(objects_to_json("path", graph.paths))).translate(_IN_TEXT)
        id = writer.declare("graph", 'attr.name="paths"', f'{_AS_TEXT} gcore.type="paths"')
        body.append(f'<data key="{id}">{paths}</data>')
        writer.note("stored paths", min(graph.paths))
    body += [*writer.objects("node", graph.nodes), *writer.objects("edge", graph.edges)]
    keys = [f'<key id="{k}" for="{f}" attr.name="{k}" {_AS_TEXT}/>' for f, k in _LABEL_KEYS.items()]
    keys += writer.keys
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
    def __init__(self) -> None:
        self.keys: list[str] = []
        self._as_text: dict[str, set[str]] = {}  # what GraphML lacks → where it occurs
        self._names: dict[str, str] = {}  # as written → as in the graph

    def objects(self, kind: str, records: Records) -> Iterator[str]:
        keys = self._declare_properties(kind, records)
        for id in checked(checked_sorted(records)):
            record = records[id]
            named = zip(("id", "source", "target"), (id, *record.shape), strict=False)
            attributes = "".join(f" {name}={self.quoted(value)}" for name, value in named)
            neo4j, labels = self._labels(kind, record)
            values = (
                self._data(kind, k, record.values[k], *keys[k]) for k in sorted(record.values)
            )
            yield f"<{kind}{attributes}{neo4j}>{labels}{''.join(values)}</{kind}>"

    def declare(self, kind: str, name: str, type: str) -> str:
        id = f"k{len(self.keys)}"
        self.keys.append(f'<key id="{id}" for="{kind}" {name} {type}/>')
        return id

    def _declare_properties(self, kind: str, records: Records) -> dict[str, tuple[str, _Form]]:
        """One key for each name, since igraph refuses a second. It has a type that fits all."""
        forms: dict[str, set[_Form]] = {}
        for record in checked(records.values()):
            for key, value in record.values.items():
                forms.setdefault(key, set()).add(self._form(kind, key, value))
        keys, taken = {}, {*forms, "", _LABEL_KEYS[kind]}
        for key, found in sorted(forms.items()):
            common = _DOUBLE if found == {_LONG, _DOUBLE} else _STRING
            [form] = found if len(found) == 1 else [common]
            if len(found) > 1 and form == _STRING:
                self.note("properties whose type varies", key)
            name = f"attr.name={self.quoted(key)}"
            if key in ("", _LABEL_KEYS[kind]):
                other = key
                while other in taken:
                    other += "_"
                name = f'attr.name="{other}" gcore.name="{key}"'
            keys[key] = self.declare(kind, name, form.key), form
        return keys

    def quoted(self, name: str) -> str:
        written = _NOT_XML.sub(lambda found: f"\\u{ord(found[0]):04x}", name)
        if "\\u" in written and self._names.setdefault(written, name) != name:
            message = f"XML cannot tell {brief(name)} from {brief(self._names[written])}"
            raise GCoreError("data", message, hint="write json")
        return f'"{written.translate(_IN_ATTRIBUTE)}"'

    def note(self, lacking: str, where: str) -> None:
        self._as_text.setdefault(lacking, set()).add(where)

    def warnings(self) -> Iterator[GCoreWarning]:
        for lacking, places in sorted(self._as_text.items(), key=lambda n: "properties" in n[0]):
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
            listed = json_text([*labels]).translate(_IN_TEXT)
            return "", f'<data key="{key}" gcore.type="labels">{listed}</data>'
        name, value = ("labels", ":" + ":".join(labels)) if kind == "node" else ("label", joined)
        data = f'<data key="{key}">{joined.translate(_IN_TEXT)}</data>'
        return f' {name}="{value.translate(_IN_ATTRIBUTE)}"', data

    def _form(self, kind: str, key: str, value: Value) -> _Form:
        types = {_native_type(member) for member in members(value)}
        native = types.pop() if len(types) == 1 else None
        if isinstance(value, frozenset):
            self.note("properties with multiple values", key)
            # Neo4j's extension
            return _Form(f'{_AS_TEXT} attr.list="{native}"', "json") if native else _JSON
        if native and key != _LABEL_KEYS[kind]:
            return _Form(f'attr.type="{native}"', native)
        if isinstance(value, date | time):
            self.note("properties with dates or times", key)
            return _Form(f'{_AS_TEXT} gcore.type="{TAGS[type(value)]}"', TAGS[type(value)])
        self.note("properties with control characters, extreme numbers or a reserved key", key)
        return _JSON

    def _data(self, kind: str, key: str, value: Value, id: str, declared: _Form) -> str:
        form = self._form(kind, key, value)
        if form.type == "json":
            written = json_text(property_to_json(value))
        else:
            written = repr(value) if isinstance(value, float) else text(cast(Literal, value))
        own = "" if form == declared else f' gcore.type="{form.type}"'
        return f'<data key="{id}"{own}>{written.translate(_IN_TEXT)}</data>'


def _native_type(value: Value) -> str | None:
    if isinstance(value, str) and _NOT_XML.search(value):
        return None
    if isinstance(value, float) and 0 < abs(value) < float_info.min:  # igraph refuses the file
        return None
    return None if isinstance(value, int) and value.bit_length() > 63 else _NATIVE.get(type(value))
