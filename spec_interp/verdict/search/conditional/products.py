"""The product of an automaton and a graph whose edges, labels or segments depend on choices."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from heapq import heappop, heappush
from itertools import chain

from spec_interp.model.graph import Graph
from spec_interp.model.values import Path
from spec_interp.planner.indexes import Lazy
from spec_interp.rules.context import Context
from spec_interp.rules.domains import Steps, Walk
from spec_interp.rules.paths import (
    ACCEPT,
    START,
    Product,
    Vertex,
    admits,
    by_start,
    least_cost,
    reachable,
    steps,
    transitions,
    walk_order,
)
from spec_interp.syntax import core
from spec_interp.verdict.search.cases import Maybe
from spec_interp.verdict.search.conditional import views
from spec_interp.verdict.search.conditional.graphs import possible
from spec_interp.verdict.search.conditional.state import State, by
from spec_interp.verdict.search.conditions import ALWAYS, NEVER, Condition, Unknown, both
from spec_interp.verdict.search.reading import Reading


@dataclass(frozen=True, eq=False)
class _Asking(Product):
    is_there: Callable[[Walk], bool]

    def moves(self, vertex: Vertex) -> Iterator[tuple[Walk, Vertex]]:
        return (move for move in super().moves(vertex) if self.is_there(move[0]))


class Products:
    """It has every step that may be there, and knows when each is."""

    def __init__(self, s: State, r: core.Regex, graph: Graph, ctx: Context) -> None:
        self._s, self._graph, self._ctx = s, graph, ctx
        self._when: dict[int, Condition] = {}  # by a step's id()
        self._consumed, leaving = Lazy(self._steps), defaultdict(list)
        for p, symbol, q in transitions(r):
            leaving[p].append((self._consumed[symbol], q))
        self._possible, self._entering = Product(graph, leaving), Lazy(self._reached_from)

    def walks(self, a: str, b: str, k: int, reading: Reading) -> Maybe[Walk]:
        """Those that may be among the first k, cheapest first. For k > 1, a walk is there once."""
        s, reading = self._s, reading if k == 1 else Reading(whole=True)
        found = s.once((self, a, k), lambda: self._from(a, k, reading)).get(b, [])
        found = s.merged(found, lambda walk: (walk.cost, reading.of(walk)))
        return found if k == 1 else s.earliest(found, lambda walk: walk.edges)

    def conforming(self, p: Path, k: int | None) -> list[Path]:
        """In a case: the stored path with its cost, if it conforms and is among the cheapest."""
        s, (a, b), edges = self._s, (p.walk[0], p.walk[-1]), set(p.walk[1::2])
        cost = least_cost(self._asking(lambda step: edges.issuperset(step.edges)), p.walk)
        if cost is not None and k is not None:
            cheaper = [c for c, walk in self.walks(a, b, k, Reading()) if walk.cost < cost]
            if s.holds(s.any_of(cheaper)) and (k == 1 or s.sum((c, 1) for c in cheaper) >= k):
                return []
        return [] if cost is None else [Path(p.id, p.record, p.home, cost)]

    def _from(self, a: str, k: int, reading: Reading) -> dict[str, Maybe[Walk]]:
        """For each node, the walks from a that may be among the first k, cheapest first.

        A walk is left out if, whenever it is there, so are k that are cheaper or that read alike.
        """
        s, kept, full = self._s, defaultdict[Vertex, Maybe[Walk]](list), set[Vertex]()
        queue = [(walk_order(empty := Walk(0, (a,))), ALWAYS, (a, START), empty)]
        while queue:
            _, needs, vertex, walk = heappop(queue)
            here = kept[vertex]
            if vertex in full or (here and here[-1][1].cost < walk.cost and self._has(here, k)):
                full.add(vertex)
                continue
            s.budget.spend(8 + len(here))
            along = (w for c, w in here if set(c) <= set(needs))
            alike = reading.of(walk)
            better = {w.edges for w in along if w.cost < walk.cost or reading.of(w) == alike}
            if len(better) < k and walk.edges not in better:
                here.append((needs, walk))
                if len(here) > 4 * s.width:
                    s.was_narrow = True
                    raise Unknown
                for step, onto in self._possible.moves(vertex):
                    if onto not in full and (needed := both(needs, self._when[id(step)])) != NEVER:
                        longer = walk.then(step)
                        heappush(queue, (walk_order(longer), needed, onto, longer))
        return {b: found for (b, state), found in kept.items() if state == ACCEPT}

    def _has(self, walks: Maybe[Walk], k: int) -> bool:
        """Whether k different ones of them are always there."""
        apart = by(walks, lambda walk: k > 1 and walk.nodes).values()
        return sum(self._s.is_sure(c for c, _ in each) for each in apart) >= k

    def between(self, ends: Iterable[tuple[str, str]]) -> Product:
        """For the rules, in a case. It asks only about the steps of walks between these nodes."""
        useful: set[int] = set()
        for a, b in ends:
            entering = self._entering[a]
            before = reachable([(b, ACCEPT)], lambda v: (origin for _, origin in entering[v]))  # noqa: B023
            useful.update(id(step) for vertex in before for step, _ in entering[vertex])
        return self._asking(lambda step: id(step) in useful)

    def _asking(self, is_useful: Callable[[Walk], bool]) -> Product:
        def is_there(step: Walk) -> bool:
            self._s.budget.spend(4)
            return is_useful(step) and self._s.holds(self._when[id(step)])

        return _Asking(self._graph, self._possible.leaving, is_there)

    def _reached_from(self, a: str) -> dict[Vertex, list[tuple[Walk, Vertex]]]:
        entering, moves = defaultdict(list), self._possible.moves
        for vertex in reachable([(a, START)], lambda v: (onto for _, onto in moves(v))):
            self._s.budget.spend(5)
            for step, onto in moves(vertex):
                entering[onto].append((step, vertex))
        return entering

    def _steps(self, symbol: core.Symbol | None) -> Steps:
        s, graph, widest = self._s, self._graph, symbol
        if isinstance(symbol, core.ViewSymbol):
            found = list(chain(*views.view_on(s, symbol.view, graph, self._ctx).rivals))
        else:
            if isinstance(symbol, core.EdgeSymbol) and symbol.negated:  # any edge may lack a label
                widest = replace(symbol, labels=frozenset())
            every = chain(*steps(widest, possible(graph), self._ctx).values())
            found = s.where([(ALWAYS, step) for step in every], partial(self._admits, symbol))
        self._when |= {id(step): condition for condition, step in found}
        return by_start(step for _, step in found)

    def _admits(self, symbol: core.Symbol | None, step: Walk) -> bool:
        match symbol:
            case core.NodeSymbol(label):
                return bool((node := self._graph.nodes.get(step.nodes[0])) and label in node.labels)
            case core.EdgeSymbol():
                edge = self._graph.edges.get(step.edges[0])
                return bool(edge and admits(symbol, edge.labels))
        return True
