"""What the translations ask of a regular expression."""

from spec_interp.rules.paths import admits
from spec_interp.syntax import core
from spec_interp.translation.layout import Layout
from spec_interp.translation.types import refuse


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
    """The most repetitions that a cheapest walk needs: more would pass one node twice."""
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


def edge_types(symbol: core.EdgeSymbol, layout: Layout) -> list[str]:
    return [name for labels, name in layout.edge_types.items() if admits(symbol, labels)]
