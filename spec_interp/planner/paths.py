"""The matches of a path pattern from a bound end."""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from functools import cached_property, lru_cache
from typing import cast

from spec_interp.model.deadline import checked, checkpoint
from spec_interp.model.values import Cost, Path
from spec_interp.planner.indexes import Index, Lazy
from spec_interp.planner.machines import Machine
from spec_interp.planner.pipeline import Row
from spec_interp.planner.searches import FirstWalks, Found, LeastCosts, Search, lower_bounds
from spec_interp.planner.segments import Segments
from spec_interp.planner.trails import Trail
from spec_interp.rules.context import FIRST, Context
from spec_interp.rules.domains import Walk
from spec_interp.rules.match import patterns as rules
from spec_interp.rules.paths import Product, product, reported
from spec_interp.syntax import core

_RESUMABLE = 8  # searches kept for the rest of the query, for subqueries that ask row by row


class Finder:
    """The cheapest walks that conform to r, by the least work that gives what is asked for."""

    def __init__(self, r: core.Regex, index: Index, ctx: Context) -> None:
        self._r, self._index, self._ctx = r, index, ctx
        self._machines = Lazy(self._machine)
        self._search = lru_cache(_RESUMABLE)(self._start)

    @cached_property
    def product(self) -> Product:
        return product(self._r, self._index.graph, self._ctx)

    def mixes_costs(self, backward: bool) -> bool:
        """Where integer and float costs mix, the walk that wins a tie decides which is reported."""
        return len(self._machines[backward].floats) > 1

    def find(
        self, a: str, targets: Collection[str] | None, k: int, backward: bool, want: str
    ) -> Mapping[str, Sequence[Found]]:
        """From a to the targets, or to all. `want` is "ends", "costs" or "walks"."""
        checkpoint()
        walks = k > 1 or want == "walks" or (want == "costs" and self.mixes_costs(backward))
        target = next(iter(targets)) if k > 1 and targets and len(targets) == 1 else None
        return self._search(a, backward, k if walks else None, target).until(targets)

    def _start(self, a: str, backward: bool, k: int | None, target: str | None) -> Search:
        machines, limits = self._machines, self._ctx.limits
        if k is None:
            return LeastCosts(machines[backward], a, limits)
        bounds = None if target is None else lower_bounds(machines[not backward], target, limits)
        return FirstWalks(machines[backward], a, k, limits, bounds)

    def _machine(self, backward: bool) -> Machine:
        def segments(view: core.PathView) -> Segments:
            return cast(Segments, self._ctx.segments(view, self._index.graph))

        return Machine(self._r, self._index, segments, backward=backward)


class ComputedPaths:
    """What a row gains by each match: the path and its cost, as far as they are kept."""

    def __init__(
        self,
        alpha: core.PathPattern | core.AllPathsPattern,
        index: Index,
        ctx: Context,
        keep_path: bool,
        keep_cost: bool,
    ) -> None:
        self._alpha, self._index, self._ctx = alpha, index, ctx
        self._keep_path, self._keep_cost = keep_path, keep_cost
        self._finder = Finder(alpha.regex, index, ctx)

    def at(
        self, a: str, is_x: bool, targets: Collection[str] | None
    ) -> Mapping[str, Sequence[Row]]:
        """By the node at the other end, where a is at the end x, or else y."""
        if self._alpha.directed:
            return self._one_way(a, targets, backward=not is_x)
        gains = dict(self._one_way(a, targets, backward=False))
        once = isinstance(self._alpha, core.AllPathsPattern)
        for b, back in self._one_way(a, targets, backward=True).items():
            if b not in gains:
                gains[b] = back
            elif b != a and not once:
                gains[b] = [*gains[b], *back]
        return gains

    def foresee(self, starts: Collection[str], is_x: bool) -> None:
        """Walks are slow to build and pairs quick to count, so see first if they are too many."""
        limits, pairs = self._ctx.limits, 0
        if self._keep_path and len(starts) * len(self._index.graph.nodes) > limits.held:
            for a in starts:
                pairs += len(self._finder.find(a, None, 1, not is_x, "ends"))
                limits.check("held", pairs)

    def _one_way(
        self, a: str, targets: Collection[str] | None, backward: bool
    ) -> Mapping[str, Sequence[Row]]:
        alpha, finder, ctx = self._alpha, self._finder, self._ctx
        if isinstance(alpha, core.AllPathsPattern):
            reached = finder.find(a, targets, 1, backward, "ends")
            if not self._keep_path:
                return dict.fromkeys(reached, ((),))
            pairs = {b: (b, a) if backward else (a, b) for b in reached}
            return {
                b: [(rules.all_paths(alpha, finder.product, *pairs[b], ctx),)]
                for b in checked(pairs)
            }
        want = "walks" if self._keep_path else "costs" if self._keep_cost else "ends"
        found = finder.find(a, targets, alpha.k, backward, want).items()
        if self._keep_path:
            return {b: list(self._paths(alpha, each, backward)) for b, each in found}
        if not self._keep_cost:
            return {b: ((),) * len(each) for b, each in found}
        if ctx.choices is not FIRST and finder.mixes_costs(backward):
            chosen = {b: self._walks(alpha, each, backward) for b, each in found}
            return {b: [(reported(walk.cost),) for walk in each] for b, each in chosen.items()}
        alike = {id(each): each for _, each in found}  # nodes of one least cost share their list
        costs = {key: [(reported(cost),) for cost, _ in each] for key, each in alike.items()}
        return {b: costs[id(each)] for b, each in found}

    def _walks(self, alpha: core.PathPattern, found: Sequence[Found], backward: bool) -> list[Walk]:
        first = [cast(Trail, trail).walk(cost, backward=backward) for cost, trail in found]
        choices = self._ctx.choices
        return first if choices is FIRST else choices.walks(alpha, self._finder.product, first)

    def _paths(
        self, alpha: core.PathPattern, found: Sequence[Found], backward: bool
    ) -> Iterator[Row]:
        for walk in self._walks(alpha, found, backward):
            checkpoint()
            p = rules.computed_path(alpha, walk, self._index.graph, self._ctx)
            yield (p, reported(p.cost)) if self._keep_cost else (p,)


def stored_paths(
    alpha: core.StoredPathPattern, index: Index, ctx: Context, by: int | None
) -> Callable[[str], list[Row]]:
    """The matches (x, w, y) or (x, w, y, c) with a given object at position `by`, or all."""
    finder = Finder(alpha.regex, index, ctx) if alpha.regex else None
    candidates: dict[str, list[tuple[Path, str, str]]] = defaultdict(list)
    for p in checked(cast(Mapping[str, Path], index.labelled(Path, alpha.labels)).values()):
        a, b = p.walk[0], p.walk[-1]
        for x, y in [(a, b)] if alpha.directed or a == b else [(a, b), (b, a)]:
            candidates["" if by is None else (x, p.id, y)[by]].append((p, x, y))

    def kth_cost(a: str, b: str, k: int) -> Cost:
        return cast(Finder, finder).find(a, [b], k, False, "costs")[b][-1][0]

    def matches(key: str) -> list[Row]:
        return [
            (index.nodes[x], w, index.nodes[y], *([reported(w.cost)] if alpha.cost else []))
            for p, x, y in checked(candidates.get(key, ()))
            for w in (rules.conforming([p], finder.product, alpha.k, kth_cost) if finder else [p])
        ]

    return Lazy(matches).__getitem__
