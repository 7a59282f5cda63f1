"""What the translations ask of a regular expression."""

from collections.abc import Callable
from functools import partial
from operator import add, or_

from spec_interp.rules.paths import admits
from spec_interp.syntax import core
from spec_interp.translation.layout import Layout
from spec_interp.translation.types import refuse

MOST_WALKS = 20_000  # that an engine is asked to list
_FAR = 100  # repetitions, beyond which no distance is measured


def backwards(r: core.Regex) -> core.Regex:
    """The expression for the same walks, from their last node to their first."""
    match r:
        case core.EdgeSymbol(labels, negated, inverse):
            return core.EdgeSymbol(labels, negated, not inverse)
        case core.NodeSymbol():
            return r
        case core.Concatenation(parts):
            return core.Concatenation(tuple(map(backwards, reversed(parts))))
        case core.Alternation(parts):
            return core.Alternation(tuple(map(backwards, parts)))
        case core.Repetition(body, least, most):
            return core.Repetition(backwards(body), least, most)
    refuse("an undirected path over a PATH view")


def enough(r: core.Repetition, nodes: int) -> int:
    """The most repetitions that a cheapest walk needs: more would pass one node twice.

    For the k cheapest, count each node k times.
    """
    bound = r.least + max(nodes - 1, 0)
    return bound if r.most is None else min(bound, r.most)


def most_steps(r: core.Regex, nodes: int) -> int:
    """A bound on the edges and segments of a cheapest walk."""
    match r:
        case core.Concatenation(parts) | core.Alternation(parts):
            return sum(most_steps(part, nodes) for part in parts)
        case core.Repetition(body):
            return enough(r, nodes) * most_steps(body, nodes)
    return 1


def edge_types(symbol: core.EdgeSymbol, layout: Layout) -> tuple[str, ...]:
    return layout.types(partial(admits, symbol))


def arcs(symbol: core.EdgeSymbol, layout: Layout) -> list[tuple[str, ...]]:
    edges = (edge for edge in layout.graph.edges.values() if admits(symbol, edge.labels))
    return [edge.shape[:: -1 if symbol.inverse else 1] for edge in edges]


def diameter(r: core.Regex, layout: Layout) -> int:
    """So many repetitions lead from any node to all that more would. r has none of its own."""
    sources = {node: 1 << number for number, node in enumerate(layout.graph.nodes)}  # sets of bits
    for distance in range(_FAR):
        before, sources = sources, _merged(or_, sources, _after(r, sources, layout, or_))
        if sources == before:
            return distance
    return layout.reach - 1


def count(r: core.Regex, layout: Layout) -> int:
    """How many walks an engine lists to match r, or at least MOST_WALKS.

    An unbounded repetition is a search, whose work this only estimates.
    """
    return sum(_after(r, dict.fromkeys(layout.graph.nodes, 1), layout, add).values())


Tally = dict[str, int]  # of the walks that end at each node


def _after(r: core.Regex, at: Tally, layout: Layout, plus: Callable[[int, int], int]) -> Tally:
    match r:
        case core.EdgeSymbol():
            return _merged(plus, *({b: at[a]} for a, b in arcs(r, layout) if a in at))
        case core.Alternation(parts):
            return _merged(plus, *(_after(part, at, layout, plus) for part in parts))
        case core.Concatenation(parts):
            for part in parts:
                if plus is or_ or sum(at.values()) < MOST_WALKS:
                    at = _after(part, at, layout, plus)
        case core.Repetition(body, _, None):
            once = sum(_after(body, at, layout, plus).values())
            tries = 1 if isinstance(body, core.EdgeSymbol) else len(layout.graph.nodes)
            return dict.fromkeys(layout.graph.nodes, max(sum(at.values()), once * tries))
        case core.Repetition(body, _, int(most)):
            last = at
            for _ in range(most):
                if not last or sum(at.values()) >= MOST_WALKS:
                    break
                at = _merged(plus, at, last := _after(body, last, layout, plus))
    return at


def _merged(plus: Callable[[int, int], int], *tallies: Tally) -> Tally:
    merged: Tally = {}
    for tally in tallies:
        for node, value in tally.items():
            merged[node] = plus(merged.get(node, 0), value)
    return merged
