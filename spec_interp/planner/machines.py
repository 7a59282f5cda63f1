"""A regular expression's automaton over an indexed graph, ready to run in either direction."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, NamedTuple

from spec_interp.model.deadline import checked
from spec_interp.model.values import Cost
from spec_interp.planner.indexes import Index, Lazy
from spec_interp.planner.segments import Hop, Segments
from spec_interp.rules.paths import ACCEPT, START, State, transitions
from spec_interp.syntax import core


@dataclass(frozen=True, eq=False)
class Moves:
    """What one symbol consumes. A hop is (cost, far node, token), the cost an exact integer."""

    hops: Mapping[str, Sequence[Hop]]  # those that the language allows
    any_hops: Mapping[str, Sequence[Hop]]  # possibly with dearer ones beside them
    ends: Mapping[str, Sequence[str]] | None  # the far nodes, where every hop is one edge
    # The (edge, node) steps of a hop's token and far node, and whether it costs a float.
    expand: Callable[[Any, str], tuple[Iterable[tuple[str, str]], bool]]


class Arcs(NamedTuple):
    accepting: bool
    leaving: list[tuple[Moves, State]]


class Machine:
    """It has no move of cost 0: ε and node tests are followed when a state's arcs are asked for.

    Floats are binary fractions, so multiplying every cost by `scale` makes them exact integers.
    """

    def __init__(
        self,
        r: core.Regex,
        index: Index,
        segments: Callable[[core.PathView], Segments],
        *,
        backward: bool,
    ) -> None:
        self.backward, self._index = backward, index
        self.start, self._accept = (ACCEPT, START) if backward else (START, ACCEPT)
        self._leaving: dict[State, list[tuple[core.Symbol | None, State]]] = defaultdict(list)
        for p, symbol, q in checked(transitions(r)):
            self._leaving[q if backward else p].append((symbol, p if backward else q))
        used = dict.fromkeys(symbol for arcs in self._leaving.values() for symbol, _ in arcs)
        views = {s: segments(s.view) for s in used if isinstance(s, core.ViewSymbol)}
        edges = [s for s in used if isinstance(s, core.EdgeSymbol)]
        self._tests_nodes = any(isinstance(symbol, core.NodeSymbol) for symbol in used)
        self.scale = max((view.scale for view in views.values()), default=1)
        # Whether costs are floats: {False} never, {True} always, or both.
        self.floats = {flag for view in views.values() for flag in view.floats}
        self.floats |= {False} if edges else set()
        self.moves: dict[core.Symbol, Moves] = {s: self._edge_moves(s) for s in edges}
        self.moves |= {s: self._view_moves(view) for s, view in views.items()}
        self._arcs = Lazy(self._closure)

    def cost(self, scaled: int, is_float: bool) -> Cost:
        return Fraction(scaled, self.scale) if is_float else scaled // self.scale

    def arcs(self, state: State, a: str) -> Arcs:
        labels = self._index.graph.nodes[a].labels if self._tests_nodes else frozenset()
        return self._arcs[state, labels]

    def alike(self, state: State, nodes: set[str]) -> Iterable[tuple[Arcs, Iterable[str]]]:
        """The nodes, split by the arcs that leave the state at them."""
        if not self._tests_nodes:
            return [(self._arcs[state, frozenset()], nodes)]
        by_labels = defaultdict(list)
        for a in nodes:
            by_labels[self._index.graph.nodes[a].labels].append(a)
        return [(self._arcs[state, labels], part) for labels, part in by_labels.items()]

    def _closure(self, at: tuple[State, frozenset[str]]) -> Arcs:
        state, labels = at
        reached, pending, leaving = {state}, [state], []
        while pending:
            for symbol, q in self._leaving[pending.pop()]:
                if isinstance(symbol, core.EdgeSymbol | core.ViewSymbol):
                    leaving.append((self.moves[symbol], q))
                elif q not in reached and (symbol is None or symbol.label in labels):
                    reached.add(q)
                    pending.append(q)
        return Arcs(self._accept in reached, leaving)

    def _edge_moves(self, symbol: core.EdgeSymbol) -> Moves:
        end = int(symbol.inverse != self.backward)
        ends, unit_hops = self._index.symbol_hops(symbol.labels, symbol.negated, end)
        hops = unit_hops if self.scale == 1 else self._scaled(unit_hops)
        return Moves(hops, hops, ends, lambda e, b: ([(e, b)], False))

    def _view_moves(self, view: Segments) -> Moves:
        def expand(token: Any, _: str) -> tuple[Iterable[tuple[str, str]], bool]:
            cost, nodes, edges = view.walk(token)
            if self.backward:
                nodes, edges = nodes[::-1], edges[::-1]
            return zip(edges, nodes[1:], strict=True), isinstance(cost, Fraction)

        chosen, matches = view.chosen(self.backward), view.matches(self.backward)
        if self.scale > 1 or True in view.floats:
            chosen, matches = self._scaled(chosen), self._scaled(matches)
        return Moves(chosen, matches, None, expand)

    def _scaled(self, hops: Mapping[str, Sequence[Hop]]) -> Mapping[str, Sequence[Hop]]:
        def scaled(cost: Any) -> int:
            numerator, denominator = cost.as_integer_ratio()
            return int(numerator * (self.scale // denominator))

        return Lazy(lambda a: [(scaled(cost), b, token) for cost, b, token in hops[a]])
