"""Making the choices of one evaluation, and moving on to those of the next."""

from collections.abc import Hashable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import islice
from typing import Any

from spec_interp.model.graph import Graph
from spec_interp.model.values import Value
from spec_interp.rules.context import Choices, Context
from spec_interp.rules.domains import Binding, Walk
from spec_interp.rules.paths import Product
from spec_interp.rules.tables import Row
from spec_interp.syntax import core
from spec_interp.verdict.budget import Budget
from spec_interp.verdict.evidence import Evidence, Sightings, Tracks
from spec_interp.verdict.freedom import Freedom
from spec_interp.verdict.ranking import Tie, orders, ties
from spec_interp.verdict.walks import Pair, Walks

_BLIND = Sightings()


@dataclass
class Point:
    """A choice that has been made, and the options that have not been tried."""

    site: core.Core
    value: Any
    others: Iterator[Any]

    @cached_property
    def is_tie(self) -> bool:
        """Asking uses up an option."""
        return next(self.others, None) is not None


@dataclass(eq=False)
class Chooser(Choices):
    """Without evidence it chooses as the reference does; with it, as the claim suggests.

    A `relaxed` one lets every walk pick its own among a view's tied segments, where that changes
    no binding. That allows too much, so it serves to reject, and to find hints.
    """

    freedom: Freedom
    tied: Walks
    ctx: Context
    budget: Budget
    evidence: Evidence | None = None
    nearby: Evidence | None = None  # only the claimed rows that the binding at hand can give
    relaxed: bool = False
    hints: Mapping[Hashable, Sequence[Walk]] = field(default_factory=dict)
    spellings: Mapping[Any, str] = field(default_factory=dict)  # of computed paths, by walk
    wanted: dict[str, float] = field(default_factory=dict)  # claimed edges that no walk has yet
    points: dict[Hashable, Point] = field(default_factory=dict)  # in the order of asking
    pairs: dict[Hashable, Pair] = field(default_factory=dict)
    rivals: dict[int, Sequence[Walk]] = field(default_factory=dict)
    rows: Sequence[Row] = ()  # of the final query

    def advance(self) -> bool:
        """Change the last choice that has another option, and forget those after it, which may
        depend on it. So every combination comes once."""
        while self.points:
            key, point = self.points.popitem()
            if (value := next(point.others, None)) is not None:
                self.points[key] = Point(point.site, value, point.others)
                return True
        return False

    def key(self, alpha: core.PathPattern, graph: Graph, walk: Sequence[str]) -> Hashable:
        return alpha, self.tied.number(graph), walk[0], walk[-1]

    def walks(self, alpha: core.PathPattern, product: Product, first: list[Walk]) -> list[Walk]:
        if alpha not in self.freedom.paths or len(first) < alpha.k:
            return first
        if (key := self.key(alpha, product.graph, first[0].nodes)) not in self.points:
            pair = Pair(alpha, product, first, self.freedom.paths[alpha], self.rivals)
            seen = self.evidence.of(alpha) if self.evidence else _BLIND
            options = self.tied.options(pair, seen, self.hints.get(key, ()), self.wanted)
            self.pairs[key], self.points[key] = pair, self._point(alpha, first, options)
            for walk in self.points[key].value if self.wanted else ():
                self.wanted.update(dict.fromkeys(walk.edges, 0))
        chosen: list[Walk] = self.points[key].value
        return chosen

    def segment(self, view: core.PathView, graph: Graph, ordered: list[Walk]) -> Walk:
        first = ordered[0]
        # Of one walk's equal costs, the first stays.
        cheapest = {walk.edges: walk for walk in ordered[::-1] if walk.cost == first.cost}
        if len(cheapest) == 1 or view not in self.freedom.views:
            return first
        rivals = [walk for walk in ordered if cheapest.get(walk.edges) is walk]
        if self.relaxed and view not in self.freedom.binding_views:
            self.rivals[id(first)] = rivals
            return first
        key = view, self.tied.number(graph), first.nodes[0], first.nodes[-1]
        if key not in self.points:
            rivals.sort(key=self._merit_of_segment, reverse=True)
            self.points[key] = self._point(view, first, iter(rivals))
        chosen: Walk = self.points[key].value
        return chosen

    def order(self, query: core.Select, outer: Binding, ordered: list[Row]) -> Sequence[Row]:
        if query is self.freedom.final:
            self.rows = ordered
        if query not in self.freedom.windows:
            return ordered
        if (key := (query, frozenset(outer.items()), tuple(ordered))) not in self.points:
            options = self._orders(ordered, ties(query, ordered, self.ctx))
            self.points[key] = self._point(query, range(len(ordered)), options)
        return [ordered[i] for i in self.points[key].value]

    def identifier(self, fresh: str, key: Value) -> str:
        if self.spellings and key in self.spellings:
            prefix = self.ctx.namespace.prefix
            return prefix + self.spellings[key] + fresh.removeprefix(prefix)
        return fresh

    def _point(self, site: core.Core, first: Any, options: Iterator[Any]) -> Point:
        if self.evidence is None:
            return Point(site, first, islice(options, 1, None))
        return Point(site, next(options), options)

    def _orders(self, ordered: list[Row], tied: list[Tie]) -> Iterator[list[int]]:
        places = {id(row): i for i, row in enumerate(ordered)}
        evidence = self.nearby or self.evidence
        merit = evidence.merit_of_row if evidence else lambda row: 0
        for rows in orders(tied, merit, self.budget):
            yield [places[id(row)] for row in rows]

    def _merit_of_segment(self, walk: Walk) -> list[int]:
        return [tracks.merit(walk) for tracks in self._tracks]

    @cached_property
    def _tracks(self) -> list[Tracks]:
        seen = self.evidence.anywhere if self.evidence else _BLIND
        hinted = (walk.sequence for walks in self.hints.values() for walk in walks)
        return [Tracks(seen.outlines, seen.edges or ()), Tracks(hinted)] if self.evidence else []
