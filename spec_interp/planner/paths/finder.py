"""The searches for one regular expression on one graph, and the choice among them."""

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from functools import cached_property, lru_cache
from itertools import chain
from math import sqrt

from spec_interp.model.deadline import checkpoint
from spec_interp.model.graph import Graph
from spec_interp.model.values import Cost
from spec_interp.planner import sizes
from spec_interp.planner.indexes import Lazy
from spec_interp.planner.paths.costs import LeastCosts, Reached
from spec_interp.planner.paths.machines import Machine
from spec_interp.planner.paths.network import Network
from spec_interp.planner.paths.segments import Segments
from spec_interp.planner.paths.sources import Level, arrivals, earliest, united
from spec_interp.planner.paths.walks import FirstWalks, Found, walks_between
from spec_interp.planner.pipeline import Step
from spec_interp.rules.context import Context
from spec_interp.rules.paths import Product, product
from spec_interp.syntax import core

_RESUMABLE = 8  # searches kept for the rest of the query, for subqueries that ask row by row


class Finder:
    def __init__(self, r: core.Regex, graph: Graph, ctx: Context) -> None:
        self._r, self._graph, self._ctx = r, graph, ctx
        self.methods: list[Step] = []  # those used so far, for `explain`
        self.machines = Lazy(self._machine)  # by whether they run backward
        self._costs = lru_cache(_RESUMABLE)(self._start_costs)
        self._walks = lru_cache(_RESUMABLE)(self._start_walks)
        self._last_source: int | None = None

    @cached_property
    def network(self) -> Network:
        return self._graph.derived(Network)

    @cached_property
    def product(self) -> Product:
        return product(self._r, self._graph, self._ctx)

    def costs(self, a: int, backward: bool, *, priced: bool) -> Iterator[Reached]:
        """To all nodes, in pieces. Unless `priced`, it only tells which nodes are reached."""
        checkpoint()
        # A search that is kept outlasts the query until garbage is collected, and may be large.
        start = self._costs if a == self._last_source else self._start_costs
        self._last_source = a
        return start(a, backward, self._step(backward, priced)).pieces()

    def costs_to(
        self, a: int, targets: Collection[int], backward: bool, *, priced: bool
    ) -> Reached:
        """A search that is asked again goes on alone, since it may be asked many more times."""
        checkpoint()
        search = self._costs(a, backward, step := self._step(backward, priced))
        if not (step and search.radius == 0 and len(targets) == 1):
            return search.to(targets)
        [b] = targets
        self._note("from both ends", 1)
        other = LeastCosts(self.machines[not backward], b, self._ctx.limits, step)
        cost = search.meet(other, step)
        return ([], []) if cost is None else ([b], [cost])

    def levels(self, sources: Sequence[int], backward: bool, *, priced: bool) -> Iterable[Level]:
        """Unless `priced`, there is one level, of all that is reached."""
        self._note("all at once", len(sources))
        found = arrivals(self.machines[backward], sources, self._ctx.limits)
        return earliest(found) if priced else [united(chain.from_iterable(found))]

    def walks(
        self, a: int, targets: Collection[int] | None, k: int, backward: bool
    ) -> Mapping[int, Sequence[Found]]:
        """The first k walks from a to each of the targets, or to each node."""
        checkpoint()
        if targets is None or len(targets) > sizes.AIMED * sqrt(len(self.network.ids)):
            return self._walks(a, backward, k).to(targets)
        self._note("aimed walks", len(targets))
        costs, reverse = self._costs(a, backward, None), self.machines[not backward]
        return {b: walks_between(a, b, k, costs, reverse, self._ctx.limits) for b in targets}

    def kth_cost(self, x: str, y: str, k: int) -> Cost:
        """As `rules.match.patterns.bound`, but only for comparing: 1 may stand for 1.0."""
        a, b = self.network.numbers[x], self.network.numbers[y]
        if k > 1:
            return self.walks(a, [b], k, False)[b][-1].cost
        _, [scaled] = self.costs_to(a, [b], False, priced=True)
        return self.machines[False].cost(scaled, True)

    def _step(self, backward: bool, priced: bool) -> int | None:
        return self.machines[backward].step if priced else 1

    def _start_costs(self, a: int, backward: bool, step: int | None) -> LeastCosts:
        self._note("breadth first" if step else "cheapest first", 1)
        return LeastCosts(self.machines[backward], a, self._ctx.limits, step)

    def _start_walks(self, a: int, backward: bool, k: int) -> FirstWalks:
        self._note("walks in order", 1)
        return FirstWalks(self.machines[backward], a, k, self._ctx.limits)

    def _note(self, method: str, searches: int) -> None:
        if not (step := next((each for each in self.methods if each.text == method), None)):
            self.methods.append(step := Step(method))
        step.rows += searches

    def _machine(self, backward: bool) -> Machine:
        return Machine(self._r, self.network, self._segments.__getitem__, backward=backward)

    @cached_property
    def _segments(self) -> Mapping[core.PathView, Segments]:
        return Lazy(lambda view: Segments.of(self._ctx.segments(view, self._graph), self.network))
