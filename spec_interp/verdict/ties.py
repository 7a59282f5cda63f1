"""The conforming walks of one cost between two nodes, listed lazily: there may be very many."""

from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator
from heapq import heappop, heappush
from itertools import count
from typing import Any, TypeAlias

from spec_interp.model.values import Cost
from spec_interp.rules.domains import Steps, Walk
from spec_interp.rules.paths import ACCEPT, START, Product, Vertex, by_start
from spec_interp.verdict.budget import Budget
from spec_interp.verdict.reading import Detail

Outline: TypeAlias = tuple[str | None, ...]  # [a₁, e₁, …, aₙ₊₁], with None for what is not known

# For each way to read the end of a walk: the vertex at which the current step began and what is
# left of that step, with the most that the rest of the walk may cost.
_Readings: TypeAlias = dict[tuple[Vertex, tuple[str, ...]], Cost]

_FREE = 2  # walks, enough to see whether there is a tie; they take polynomial time


def with_steps(product: Product, replace: Callable[[Walk], Iterable[Walk]], back: bool) -> Product:
    """The product with each step replaced by others, and with `back`, turned round."""
    made: dict[int, Steps] = {}
    leaving = defaultdict(list)
    for p, arcs in product.leaving.items():
        for steps, q in arcs:
            if id(steps) not in made:
                walks = (w for each in steps.values() for step in each for w in replace(step))
                made[id(steps)] = by_start(map(_reversed, walks) if back else walks)
            leaving[q if back else p].append((made[id(steps)], p if back else q))
    return Product(product.graph, leaving)


def _reversed(walk: Walk) -> Walk:
    return Walk(walk.cost, walk.nodes[::-1], walk.edges[::-1])


class Ties:
    """For walks from one node or, on a product that is turned round, to it.

    Dijkstra's algorithm gives the least cost of reaching each vertex. Walks are then spelled from
    their far end, along only those moves that leave enough to get home: no branch is a dead end.
    """

    def __init__(self, product: Product, node: str, back: bool) -> None:
        self._product, self._back = product, back
        self._home: Vertex = node, ACCEPT if back else START
        self._entering: dict[Vertex, list[tuple[Cost, Walk, Vertex]]] = {}  # cheapest first
        self._queue: list[tuple[Cost, int, Walk, Vertex, Vertex]] = []
        self._numbers = count()
        self._settle(self._home, 0)

    def walks(
        self, far: str, cost: Cost, detail: Detail, many: int, outline: Outline, budget: Budget
    ) -> Iterator[Walk]:
        """Those whose least cost is `cost` and that fit the outline, if there is one. Of walks
        that are alike in the detail, all but `many` may be left out."""
        self._reach(cost)
        wanted = outline if self._back else outline[::-1]
        start: _Readings = {((far, START if self._back else ACCEPT), ()): cost}
        pending: list[tuple[_Readings, Any, int, int]] = [(start, (None, far), 1, 0)]
        traits: dict[Hashable, int] = {}
        visits: Counter[Hashable] = Counter()
        found = 0
        while pending:
            readings, trail, size, trait = pending.pop()
            if detail is not Detail.WHOLE:
                visits[state := (trait, frozenset(readings.items()))] += 1
                if visits[state] > many:
                    continue
            spare, onward = self._expand(readings)
            if spare == 0 and len(wanted) in (0, size):
                found += 1
                yield self._walk(trail, cost)
            if found >= _FREE:
                budget.spend(5 + 2 * len(onward))
            for (e, a), after in sorted(onward.items(), reverse=True):
                if wanted and (size >= len(wanted) or not _fits(wanted[size : size + 2], e, a)):
                    continue
                seen = trait, a if detail is Detail.NODES else None
                longer = traits.setdefault(seen, len(traits) + 1)
                pending.append((after, ((trail, e), a), size + 2, longer))

    def _expand(self, readings: _Readings) -> tuple[Cost | None, dict[tuple[str, str], _Readings]]:
        """What is spare if the walk is complete, and the readings after each edge and node."""
        onward: dict[tuple[str, str], _Readings] = defaultdict(dict)

        def follow(origin: Vertex, rest: tuple[str, ...], left: Cost) -> None:
            after, key = onward[rest[-1], rest[-2]], (origin, rest[:-2])
            after[key] = max(left, after.get(key, left))

        best: dict[Vertex, Cost] = {}
        pending = [(vertex, rest, left) for (vertex, rest), left in readings.items()]
        while pending:
            vertex, rest, left = pending.pop()
            if rest:
                follow(vertex, rest, left)
            elif left > best.get(vertex, -1):
                best[vertex] = left
                for total, step, origin in self._entering.get(vertex, ()):
                    if total > left:
                        break
                    pending.append((origin, step.sequence[:-1], left - step.cost))
        return best.get(self._home), onward

    def _walk(self, trail: Any, cost: Cost) -> Walk:
        sequence = []
        while trail:
            trail, identifier = trail
            sequence.append(identifier)
        walk = Walk(cost, tuple(sequence[::2]), tuple(sequence[1::2]))
        return _reversed(walk) if self._back else walk

    def _reach(self, cost: Cost) -> None:
        while self._queue and self._queue[0][0] <= cost:
            total, _, step, origin, vertex = heappop(self._queue)
            if vertex not in self._entering:
                self._settle(vertex, total)
            self._entering[vertex].append((total, step, origin))

    def _settle(self, vertex: Vertex, cost: Cost) -> None:
        self._entering[vertex] = []
        for step, onto in self._product.moves(vertex):
            heappush(self._queue, (cost + step.cost, next(self._numbers), step, vertex, onto))


def _fits(wanted: Outline, e: str, a: str) -> bool:
    return wanted[0] in (None, e) and wanted[1] in (None, a)
