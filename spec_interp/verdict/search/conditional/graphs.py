"""Graphs whose objects, labels and properties are there under conditions."""

from collections.abc import Callable, Iterator, Mapping
from functools import cached_property, reduce
from itertools import chain
from typing import TypeAlias, TypeVar

from spec_interp.model.errors import ignore
from spec_interp.model.graph import Graph
from spec_interp.model.values import EMPTY, Edge, Node, Object, Path, Record, Value, set_of
from spec_interp.planner.indexes import Lazy
from spec_interp.rules.graphs import intersection
from spec_interp.verdict.comparison.terms import Entry
from spec_interp.verdict.search.cases import Maybe
from spec_interp.verdict.search.conditional.state import State, by, exact
from spec_interp.verdict.search.conditions import ALWAYS, NEVER, Condition, Unknown, both

T = TypeVar("T")
Name: TypeAlias = tuple[type[Object], str]
_Parts: TypeAlias = tuple[Condition, Maybe[str], Record]  # when it is there, its labels, the rest

KINDS = Node, Edge, Path


class _Values(Mapping[str, Value]):
    """An object's properties. Each is asked about only when it is read."""

    def __init__(self, s: State, versions: Maybe[Record]) -> None:
        pairs = ((c, pair) for c, record in versions for pair in sorted(record.values.items()))
        self._s, self.by_key = s, by(pairs, lambda pair: pair[0])

    def __getitem__(self, key: str) -> Value:
        if not (there := self._s.present(self.by_key.get(key, []))):
            raise KeyError(key)
        return set_of(value for _, value in there)

    def __iter__(self) -> Iterator[str]:
        return (key for key in self.by_key if key in self)

    def __len__(self) -> int:
        return sum(1 for _ in self)


class _Records(Mapping[str, Record]):
    """An object's record is the union of those of its versions that are there."""

    def __init__(self, s: State, kind: type[Object], versions: dict[Name, Maybe[Record]]) -> None:
        self._s, self._known = s, Lazy[str, _Parts](lambda o: self._parts(versions[kind, o]))

    def _parts(self, versions: Maybe[Record]) -> _Parts:
        s, (_, record) = self._s, versions[0]
        labels = s.merged([(c, x) for c, r in versions for x in sorted(r.labels)], lambda x: x)
        is_there = s.any_of(c for c, _ in versions)
        return is_there, labels, record._replace(values=_Values(s, versions))

    def __getitem__(self, o: str) -> Record:
        is_there, labels, record = self._known[o]
        if not self._s.holds(is_there):
            raise KeyError(o)
        return record._replace(labels=frozenset(self._s.present(labels)))

    def __iter__(self) -> Iterator[str]:
        raise Unknown

    def __len__(self) -> int:
        raise Unknown


class Uncertain(Graph):
    """The rules can read single objects of it: doing so asks about the choices behind them."""

    def __init__(self, s: State, versions: dict[Name, Maybe[Record]]) -> None:
        nodes, edges, paths = (_Records(s, kind, versions) for kind in KINDS)
        super().__init__(nodes, edges, paths)
        self.versions = versions

    @cached_property
    def possible(self) -> Graph:
        return _plain(self.versions)

    def derived(self, compute: Callable[[Graph], T]) -> T:
        raise Unknown


def possible(graph: Graph) -> Graph:
    """All that the graph says under any choices."""
    return graph.possible if isinstance(graph, Uncertain) else graph


def entries(graph: Graph) -> Maybe[Entry]:
    if isinstance(graph, Uncertain):
        return [(c, (*name, record)) for name, each in graph.versions.items() for c, record in each]
    return [(ALWAYS, (kind, o, record)) for kind in KINDS for o, record in graph.of(kind).items()]


def spread(parts: Maybe[Entry]) -> Maybe[Entry]:
    """With an entry of its own for each property value that would be asked about."""
    found: Maybe[Entry] = []
    for given, (kind, o, record) in parts:
        values = record.values
        is_lazy = isinstance(values, _Values)
        found.append((given, (kind, o, record._replace(values={}) if is_lazy else record)))
        for c, pair in chain(*values.by_key.values()) if isinstance(values, _Values) else ():
            found.append((both(given, c), (kind, o, Record(EMPTY, dict([pair]), record.shape))))
    return found


def united(s: State, parts: Maybe[Entry], *, or_empty: bool = True) -> Graph:
    """`graphs.union`. Parts that may or may not be inconsistent are not followed."""
    versions: dict[Name, Maybe[Record]] = {}
    s.budget.spend(len(parts))
    for name, each in by((part for part in parts if part[0] != NEVER), lambda e: e[:2]).items():
        records = [(condition, record) for condition, (_, _, record) in each]
        versions[name] = s.merged(records, exact) if records[1:] else records
    shapes = (s.merged(each, lambda record: record.shape) for each in versions.values() if each[1:])
    if clashes := [[c for c, _ in each] for each in shapes if each[1:]]:
        if or_empty and any(clash.count(ALWAYS) > 1 for clash in clashes):
            return Graph()
        raise Unknown
    is_certain = all(c == ALWAYS for each in versions.values() for c, _ in each)
    return _plain(versions) if is_certain else Uncertain(s, versions)


def presence(s: State, parts: Maybe[Entry]) -> dict[Name, Condition]:
    return {entry[:2]: c for c, entry in s.merged(parts, lambda entry: entry[:2])}


def intersected(s: State, g1: Graph, g2: Graph) -> Graph:
    """Intersection distributes over the unions that the versions are."""
    if not isinstance(g1, Uncertain) and not isinstance(g2, Uncertain):
        return intersection(g1, g2, ignore)
    others, common = by(entries(g2), lambda entry: entry[:2]), Maybe[Entry]()
    for c, (kind, o, a) in entries(g1):
        for d, (_, _, b) in others.get((kind, o), ()):
            if a.shape != b.shape:
                raise Unknown
            shared = intersection(Graph({o: a}), Graph({o: b}), ignore).nodes[o]
            common.append((both(c, d), (kind, o, shared)))
    return united(s, common)


def subtracted(s: State, g1: Graph, g2: Graph) -> Graph:
    """An object stays unless the other graph has it, or a node or an edge that it stands on."""
    gone, rest = presence(s, entries(g2)), Maybe[Entry]()
    for c, (kind, o, record) in entries(g1):
        under = [((Node, Edge)[kind is Path and i % 2], x) for i, x in enumerate(record.shape)]
        stays = (s.unless(gone.get(name, NEVER)) for name in [(kind, o), *under])
        rest.append((both(c, *stays), (kind, o, record)))
    return united(s, rest)


def _plain(versions: dict[Name, Maybe[Record]]) -> Graph:
    records: dict[type[Object], dict[str, Record]] = {kind: {} for kind in KINDS}
    for (kind, o), each in versions.items():
        records[kind][o] = reduce(Record.unite, (record for _, record in each))
    return Graph(records[Node], records[Edge], records[Path])
