"""Results as terms: values in which new objects are only names, and paths only their walks."""

import sys
from bisect import bisect_right
from collections import Counter
from collections.abc import Hashable, Iterable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from itertools import cycle
from typing import Any, TypeAlias

from spec_interp.api.catalog import Catalog
from spec_interp.model.literals import Number
from spec_interp.model.values import Edge, Node, Object, Path, Record, Value

Term: TypeAlias = Any
Entry: TypeAlias = tuple[type[Object], str, Record]  # part of what a graph says of one object

_SMALL = 1e-6  # nearer to zero than this, the tolerance stops shrinking


@dataclass(frozen=True)
class Name:
    """A new object."""

    kind: type[Object]
    id: str


def leaves(value: Term) -> Iterator[Term]:
    """What a value or a term holds, through all its lists and sets."""
    pending = [value]
    while pending:
        if isinstance(part := pending.pop(), tuple | frozenset):
            pending += part
        else:
            yield part


class Existing:
    """The objects of a catalog. Identifiers are sorted by kind (ruling I1)."""

    def __init__(self, catalog: Catalog) -> None:
        self._graphs = list(catalog.graphs.values())
        given = (*(table.cells for table in catalog.tables.values()), *catalog.parameters.values())
        self._given = {o for o in leaves(given) if isinstance(o, Object)}
        for p in [p for p in self._given if isinstance(p, Path)]:
            self._given.update(map(Node, p.walk[::2]), map(Edge, p.walk[1::2]))

    def has(self, kind: type[Object], id: str) -> bool:
        return any(id in graph.of(kind) for graph in self._graphs) or kind(id) in self._given

    def object(self, kind: type[Object], id: str) -> Term:
        return kind(id) if self.has(kind, id) else Name(kind, id)

    def walk(self, walk: tuple[str, ...]) -> Term:
        return tuple(map(self.object, cycle((Node, Edge)), walk))

    def term(self, value: Value) -> Term:
        match value:
            case Path():
                return Path, self.walk(value.walk)
            case Object():
                return self.object(type(value), value.id)
            case tuple():
                return tuple(map(self.term, value))
            case frozenset():
                members = frozenset(map(self.term, value))  # two paths may have one walk
                return next(iter(members)) if len(members) == 1 else members
        return value

    def fact(self, kind: type[Object], id: str, record: Record) -> Term:
        """All that a graph says of one object."""
        shape = record.shape
        ends = self.walk(shape) if kind is Path else tuple(self.object(Node, a) for a in shape)
        properties = tuple(sorted(record.values.items()))
        return self.object(kind, id), ends, tuple(sorted(record.labels)), properties


def close(ours: Number, claimed: Number, tolerance: float) -> bool:
    """Only where the language gives a float may an engine round otherwise."""
    if ours == claimed or not isinstance(ours, float):
        return ours == claimed
    return abs(Fraction(claimed) - Fraction(ours)) <= tolerance * max(abs(ours), _SMALL)


class Blur:
    """Keys that terms share if they can match. Closeness is not transitive, so numbers go by
    ranges: the neighbourhoods of the centres, merged where they overlap."""

    def __init__(self, centres: Iterable[Number], tolerance: float, *, typed: bool = False) -> None:
        self._typed = typed  # 1 is not 1.0
        self._lows: list[float] = []
        self._highs: list[float] = []
        for x in sorted({x for x in centres if abs(x) <= sys.float_info.max}):
            # Wide enough for either of two close numbers to be the centre.
            radius = 1.01 * tolerance / (1 - tolerance) * max(abs(x), _SMALL)
            if self._highs and x - radius <= self._highs[-1]:
                self._highs[-1] = max(self._highs[-1], x + radius)
            elif tolerance:
                self._lows.append(x - radius)
                self._highs.append(x + radius)

    def range_of(self, term: Term) -> int | None:
        if type(term) not in (int, float):
            return None
        i = bisect_right(self._lows, term) - 1
        return i if i >= 0 and term <= self._highs[i] else None

    def key(self, term: Term) -> Hashable:
        match term:
            case tuple():
                return tuple(map(self.key, term))
            case frozenset():
                return frozenset(Counter(map(self.key, term)).items())
            case Name(kind):
                return Name, kind.kind
            case float() if self._typed:
                return float, term
        near = self.range_of(term)
        return term if near is None else (float, near)
