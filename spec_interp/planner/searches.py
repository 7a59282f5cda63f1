"""Searches from one node. Each goes only as far as it is asked to, and can be asked again."""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from functools import cmp_to_key
from heapq import heappop, heappush
from math import inf
from typing import Any, Generic, TypeAlias, TypeVar

from spec_interp.model.deadline import checked, checked_sorted, checkpoint
from spec_interp.model.limits import Limits
from spec_interp.model.values import Cost
from spec_interp.planner.indexes import Lazy
from spec_interp.planner.machines import Arcs, Machine, Moves
from spec_interp.planner.trails import Trail, Trails
from spec_interp.rules.paths import State

T = TypeVar("T")
K = TypeVar("K", int, tuple[int, int])

_MANY = 32  # walks at one node, which its edges may multiply past any limit

Found: TypeAlias = tuple[Cost, Trail | None]
_Alike: TypeAlias = Callable[[State, set[str]], Iterable[tuple[Arcs, Iterable[str]]]]


class _Buckets(Generic[K, T]):
    """A priority queue that hands out everything of one priority together."""

    def __init__(self, empty: Callable[[], T]) -> None:
        self._empty = empty
        self._buckets: dict[K, T] = {}
        self._heap: list[K] = []

    def at(self, key: K) -> T:
        if (bucket := self._buckets.get(key)) is None:
            bucket = self._buckets[key] = self._empty()
            heappush(self._heap, key)
        return bucket

    def drain(self) -> Iterator[tuple[K, T]]:
        while self._heap:
            checkpoint()
            key = heappop(self._heap)
            yield key, self._buckets.pop(key)


class Search:
    """`_rounds` settles one more cost at each turn."""

    _rounds: Iterator[None]

    def until(self, targets: Collection[str] | None) -> Mapping[str, Sequence[Found]]:
        """What leads to these nodes, or to all."""
        if targets is None:
            for _ in self._rounds:
                pass
            return self._results(None)
        for b in targets:
            while not self._complete(b) and next(self._rounds, self) is not self:
                pass
        return self._results(targets)

    def _complete(self, b: str) -> bool:
        raise NotImplementedError

    def _results(self, targets: Collection[str] | None) -> Mapping[str, Sequence[Found]]:
        raise NotImplementedError


def _among(found: Collection[str], targets: Collection[str] | None) -> Iterable[str]:
    """Sorted, since the order of a set of strings differs from run to run."""
    return checked(checked_sorted(found)) if targets is None else [b for b in targets if b in found]


class LeastCosts(Search):
    """The least cost to each node, and no walks: Dijkstra's algorithm on whole sets of nodes."""

    def __init__(
        self,
        machine: Machine,
        source: str,
        limits: Limits,
        alike: _Alike | None = None,
    ) -> None:
        self._machine = machine
        self.scaled: dict[str, int] = {}
        self._rounds = _settle(machine, source, limits, alike or machine.alike, self.scaled)

    def _complete(self, b: str) -> bool:
        return b in self.scaled

    def _results(self, targets: Collection[str] | None) -> Mapping[str, Sequence[Found]]:
        costs, machine = self.scaled, self._machine
        floats = True in machine.floats
        shared = Lazy[int, Sequence[Found]](lambda c: [(machine.cost(c, floats and c > 0), None)])
        return {b: shared[costs[b]] for b in _among(costs, targets)}


def _settle(
    machine: Machine,
    source: str,
    limits: Limits,
    alike: _Alike,
    found: dict[str, int],
) -> Iterator[None]:
    queue: _Buckets[int, dict[State, set[str]]] = _Buckets(lambda: defaultdict(set))
    queue.at(0)[machine.start].add(source)
    settled: dict[State, set[str]] = defaultdict(set)
    offered: dict[State, dict[str, int]] = defaultdict(dict)
    held = 0
    for cost, bucket in queue.drain():
        for state, arrived in bucket.items():
            if not (nodes := arrived - settled[state]):
                continue
            settled[state] |= nodes
            limits.check("held", held := held + len(nodes))
            for (accepting, leaving), part in alike(state, nodes):
                if accepting:
                    found.update({a: cost for a in part if a not in found})
                for moves, q in leaving:
                    if moves.ends is not None:
                        queue.at(cost + machine.scale)[q].update(*map(moves.ends.__getitem__, part))
                        continue
                    least, hops = offered[q], moves.any_hops
                    for a in checked(part):
                        for price, b, _ in hops[a]:
                            if (total := cost + price) < least.get(b, inf):
                                least[b] = total
                                queue.at(total)[q].add(b)
        yield


def lower_bounds(reverse: Machine, target: str, limits: Limits) -> Mapping[str, int]:
    """For each node, the least cost to the target by the symbols in any order."""
    anyhow = Arcs(True, [(moves, reverse.start) for moves in reverse.moves.values()])
    search = LeastCosts(reverse, target, limits, lambda _, nodes: [(anyhow, nodes)])
    search.until(None)
    return search.scaled


_Label: TypeAlias = tuple[Trail, bool]  # and whether its cost is a float
_Offer: TypeAlias = tuple[_Label, Moves | None, Any]  # a label, and the hop that extends it


class FirstWalks(Search):
    """The first k walks to each node in the order of ruling P3, as `rules.paths.shortest`.

    With `bounds` on what is left to pay towards one target, it is the A* algorithm.
    """

    def __init__(
        self,
        machine: Machine,
        source: str,
        k: int,
        limits: Limits,
        bounds: Mapping[str, int] | None = None,
    ) -> None:
        self._machine, self._k, self._limits, self._bounds = machine, k, limits, bounds
        self._trails = Trails(source, backward=machine.backward)
        self._found: dict[str, dict[Trail, Cost]] = {}
        self._rounds = self._settle(source)

    def _complete(self, b: str) -> bool:
        return len(self._found.get(b, ())) == self._k

    def _results(self, targets: Collection[str] | None) -> Mapping[str, Sequence[Found]]:
        found = self._found
        return {b: [(c, trail) for trail, c in found[b].items()] for b in _among(found, targets)}

    def _settle(self, source: str) -> Iterator[None]:
        machine, k, bounds = self._machine, self._k, self._bounds
        queue: _Buckets[tuple[int, int], dict[tuple[str, State], list[_Offer]]]
        queue = _Buckets(lambda: defaultdict(list))
        queue.at((0, 0))[source, machine.start].append(((self._trails.empty, False), None, None))
        settled: dict[tuple[str, State], set[Trail]] = defaultdict(set)
        full: dict[State, set[str]] = defaultdict(set)
        held = 1
        for (_, cost), bucket in queue.drain():
            accepted: dict[str, list[_Label]] = defaultdict(list)
            taken = []
            for (a, state), offers in checked(bucket.items()):
                held -= len(offers)
                if a not in full[state]:
                    many = checked(offers) if len(offers) > _MANY else offers
                    labels = self._first([self._accept(o, a) for o in many], settled[a, state])
                    settled[a, state].update(trail for trail, _ in labels)
                    held += len(labels)
                    if len(settled[a, state]) == k:
                        full[state].add(a)
                    taken.append((a, machine.arcs(state, a), labels))
            for a, (accepting, leaving), labels in taken:
                if accepting:
                    accepted[a] += labels
                for moves, q in leaving:
                    closed = full[q]
                    for price, b, token in moves.hops[a] if labels else ():
                        if b not in closed and (bounds is None or b in bounds):
                            total = cost + price
                            key = total + bounds[b] if bounds else total, total
                            queue.at(key)[b, q] += [(label, moves, token) for label in labels]
                            held += len(labels)
                            if len(labels) > _MANY:
                                self._limits.hold(held)
                self._limits.hold(held)
            for a, labels in checked(accepted.items()):
                for trail, is_float in self._first(labels, self._found.get(a, ())):
                    self._found.setdefault(a, {})[trail] = machine.cost(cost, is_float)
            yield

    def _accept(self, offer: _Offer, b: str) -> _Label:
        (trail, is_float), moves, token = offer
        if moves is None:
            return trail, is_float
        steps, costs_float = moves.expand(token, b)
        return self._trails.extend(trail, steps), is_float or costs_float

    def _first(self, labels: list[_Label], known: Collection[Trail]) -> list[_Label]:
        """Of labels of one cost, the first that are new, as many as there is room for."""
        fresh: dict[Trail, bool] = {}
        for trail, is_float in labels:
            if trail not in known:
                fresh[trail] = is_float and fresh.get(trail, True)
        room, order = self._k - len(known), cmp_to_key(self._trails.compare)
        if len(fresh) <= 1:
            return list(fresh.items())[:room]
        checkpoint()
        first = [min(fresh, key=order)] if room == 1 else checked_sorted(fresh, order)[:room]
        return [(trail, fresh[trail]) for trail in first]
