"""A graph as typed columns, and names that are safe in every language."""

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Literal

from spec_interp.model.errors import GCoreError
from spec_interp.model.graph import Graph, Records
from spec_interp.model.values import EMPTY, Record, Value, set_of
from spec_interp.translation.types import Kind, Type, common, refuse

NO_EDGE = "no_edge"  # a type that no edge has, for a pattern that none can match


class Names:
    """Makes identifiers of users' names, which may be keywords or differ only in case.

    So users' text reaches an engine only inside string literals.
    """

    def __init__(self) -> None:
        self._taken: set[str] = set()

    def prefixed(self, prefix: str, name: str) -> str:
        wanted = f"{prefix}_{_letters(name)}"
        return self._take(wanted) or self.numbered(wanted)

    def numbered(self, name: str) -> str:
        stem = _letters(name).lstrip("_0123456789") or "x"
        return next(filter(None, (self._take(f"{stem}_{n + 1}") for n in range(1 << 62))))

    def _take(self, name: str) -> str | None:
        if name.lower() in self._taken:
            return None
        self._taken.add(name.lower())
        return name


def _letters(name: str) -> str:
    return re.sub(r"[^A-Za-z0-9_]", "", name)[:30]


@dataclass(frozen=True)
class Column:
    name: str
    type: Type
    holds: Literal["id", "labels", "property"] = "property"
    key: str = ""

    def cell(self, identifier: str, record: Record) -> Value:
        if self.holds == "property":
            return record.values.get(self.key, EMPTY)
        return identifier if self.holds == "id" else set_of(record.labels)


@dataclass(frozen=True)
class Sheet:
    """The nodes or the edges. A key that no column can hold stops only queries that read it."""

    records: Records
    id: Column
    labels: Column
    properties: dict[str, Column] = field(default_factory=dict)
    refusals: dict[str, str] = field(default_factory=dict)

    @property
    def columns(self) -> list[Column]:
        return [self.id, self.labels, *self.properties.values()]

    def column(self, key: str) -> Column | None:
        if key in self.refusals:
            raise GCoreError("unsupported", f"{self.refusals[key]}, in the property `{key}`")
        return self.properties.get(key)


class Layout:
    """How one graph is held. Stored paths are left out, and a query that wants them is refused."""

    def __init__(self, graph: Graph, kinds: frozenset[Kind]) -> None:
        self.graph = graph
        self.kinds = kinds
        self.nodes = self._sheet(graph.nodes)
        self.edges = self._sheet(graph.edges)
        # Where an edge has one type, each set of labels is a type.
        sets = sorted({edge.labels for edge in graph.edges.values()} | {EMPTY}, key=sorted)
        names = Names()
        self.edge_types = {s: names.prefixed("e", "_".join(sorted(s))) for s in sets}
        labels = sorted({label for node in graph.nodes.values() for label in node.labels})
        self.node_labels = {label: names.prefixed("l", label) for label in labels}

    def types(self, admitted: Callable[[frozenset[str]], bool]) -> tuple[str, ...]:
        return tuple(t for labels, t in self.edge_types.items() if admitted(labels)) or (NO_EDGE,)

    @cached_property
    def reach(self) -> int:
        """The most nodes that edges connect, whatever their direction."""
        part = {node: [node] for node in self.graph.nodes}
        for edge in self.graph.edges.values():
            small, large = sorted((part[edge.source], part[edge.target]), key=len)
            if small is not large:
                large += small
                part |= dict.fromkeys(small, large)
        return max(map(len, part.values()), default=0)

    def sheet(self, kind: Kind) -> Sheet:
        return self.nodes if kind is Kind.NODE else self.edges

    def held(self, type: Type) -> Type:
        if type.kind not in self.kinds:
            refuse(f"{type.kind}, for which the engine has no type")
        return type

    def _sheet(self, records: Records) -> Sheet:
        labels = _strings(label for record in records.values() for label in record.labels)
        sheet = Sheet(
            dict(sorted(records.items())),
            Column("id", _strings(records), "id"),
            Column("labels", replace(labels, optional=True, several=True), "labels"),
        )
        names = Names()
        for key in sorted({key for record in records.values() for key in record.values}):
            try:
                type = self.held(common(r.values.get(key, EMPTY) for r in records.values()))
            except GCoreError as error:
                sheet.refusals[key] = error.message
            else:
                sheet.properties[key] = Column(names.prefixed("p", key), type, key=key)
        return sheet


def _strings(values: Iterable[str]) -> Type:
    return common(["", *values])
