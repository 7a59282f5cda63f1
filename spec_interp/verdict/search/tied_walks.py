"""The conforming walks that tie between two nodes, listed lazily: there may be very many."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Sequence
from functools import cached_property, lru_cache
from heapq import heappop, heappush
from itertools import count, product, takewhile
from typing import TypeAlias

from spec_interp.model.values import Cost
from spec_interp.rules.domains import Walk
from spec_interp.rules.paths import ACCEPT, START, Product, Vertex
from spec_interp.verdict.search.cases import Maybe
from spec_interp.verdict.search.conditions import ALWAYS, NEVER, Condition, Variables, both
from spec_interp.verdict.search.reading import Reading

# For each vertex, the moves at it that a search met: its cost with the move, the step and the
# vertex at the other end. The cheapest come first.
_Moves: TypeAlias = Mapping[Vertex, Sequence[tuple[Cost, Walk, Vertex]]]
Fits: TypeAlias = Callable[[Walk], bool]  # whether a walk can still grow into one that is wanted


class Segment(Walk):
    """A view's segment, standing for whichever of these equally cheap walks is chosen."""

    rivals: Maybe[Walk]


class TiedWalks:
    """For one product of an automaton and a graph."""

    def __init__(self, over: Product, variables: Variables) -> None:
        self._product, self._variables = over, variables
        self._from = lru_cache(4)(lambda a: self._search((a, START), lambda v, _: over.moves(v)))
        self._to = lru_cache(4)(lambda b: self._search((b, ACCEPT), lambda v, _: self._entering[v]))
        self._last: tuple[str, str] | None = None

    def like(
        self, first: Sequence[Walk], reading: Reading, fits: Fits | None = None
    ) -> Iterator[tuple[Condition, Walk]]:
        """Those that cost as much as the last of the first k, each with the segments it needs.

        Of walks that read alike, all but k may be left out. No branch is a dead end.
        """
        a, b, cost = first[0].nodes[0], first[0].nodes[-1], first[-1].cost
        onward, cheaper = self._onward(a, b, cost), {w.edges for w in first if w.cost < cost}
        alike: dict[Hashable, set[tuple[str, ...]]] = defaultdict(set)
        end, pending = (b, ACCEPT), [(ALWAYS, Walk(0, (a,)), (a, START))]
        while pending:
            needs, walk, vertex = pending.pop()
            self._variables.budget.spend(3)
            seen = alike[vertex, walk.cost, needs, trait := reading.of(walk)]
            if len(seen) == len(first) or walk.edges in seen:
                continue
            seen.add(walk.edges)
            if vertex == end and walk.edges not in cheaper:
                yield needs, walk
                if len(seen) == len(first) and reading.is_over(walk):
                    while pending and (pending[-1][0], reading.of(pending[-1][1])) == (
                        needs,
                        trait,
                    ):
                        pending.pop()
            moves = list(takewhile(lambda move: walk.cost + move[0] <= cost, onward[vertex]))  # noqa: B023
            for _, step, onto in reversed(moves):
                for chosen, longer in self._after(walk, step, reading, fits):
                    if (needed := both(needs, chosen) if chosen else needs) != NEVER:
                        pending.append((needed, longer, onto))

    def _after(self, walk: Walk, step: Walk, reading: Reading, fits: Fits | None) -> Maybe[Walk]:
        """Which of a segment's rivals is chosen matters only as far as they read differently."""
        if not isinstance(step, Segment):
            longer = walk.then(step)
            return [(ALWAYS, longer)] if not fits or fits(longer) else []
        kinds = defaultdict(list)
        for chosen, rival in step.rivals:
            kinds[reading.of(longer := walk.then(rival))].append((chosen, longer))
        return [
            (self._variables.any_of(c for c, _ in kind) if len(kinds) > 1 else ALWAYS, fitting[0])
            for kind in kinds.values()
            if (fitting := [longer for _, longer in kind if not fits or fits(longer)])
        ]

    def _onward(self, a: str, b: str, cost: Cost) -> _Moves:
        """The moves towards b. One search serves all walks from a node, or all walks to one."""
        last, self._last = self._last, (a, b)
        if last and last[0] != a and last[1] == b:
            return self._to(b)
        entering = self._from(a)

        def affordable(vertex: Vertex, rest: Cost) -> Iterator[tuple[Walk, Vertex]]:
            moves = takewhile(lambda move: move[0] + rest <= cost, entering[vertex])
            return ((step, origin) for _, step, origin in moves)

        return self._search((b, ACCEPT), affordable)

    @cached_property
    def _entering(self) -> Mapping[Vertex, list[tuple[Walk, Vertex]]]:
        entering = defaultdict(list)
        for vertex in product(self._product.graph.nodes, self._product.leaving):
            for step, onto in self._product.moves(vertex):
                entering[onto].append((step, vertex))
        return entering

    def _search(
        self, start: Vertex, moves: Callable[[Vertex, Cost], Iterable[tuple[Walk, Vertex]]]
    ) -> _Moves:
        """Dijkstra's algorithm, which keeps every move that it meets."""
        met: dict[Vertex, list[tuple[Cost, Walk, Vertex]]] = {}
        numbers, queue = count(), list[tuple[Cost, int, Walk, Vertex, Vertex]]()

        def settle(vertex: Vertex, cost: Cost) -> None:
            met[vertex] = []
            for step, onto in moves(vertex, cost):
                heappush(queue, (cost + step.cost, next(numbers), step, vertex, onto))

        settle(start, 0)
        while queue:
            total, _, step, origin, vertex = heappop(queue)
            if vertex not in met:
                settle(vertex, total)
            met[vertex].append((total, step, origin))
        self._variables.budget.spend(next(numbers))
        return met
