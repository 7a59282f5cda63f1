"""The variables and PATH views that a piece of core syntax mentions."""

from collections.abc import Iterator

from spec_interp.model.deadline import checkpoint
from spec_interp.syntax import core


def variables(*parts: object) -> frozenset[str]:
    """Of a subquery, only the outer variables count; of a PATH view, none."""
    checkpoint()
    return frozenset(_mentions(parts))


def _mentions(part: object) -> Iterator[str]:
    pending = [part]
    while pending:
        match part := pending.pop():
            case core.GraphId() | core.ViewSymbol():
                pass
            case core.Exists() | core.Scalar():
                yield from part.outer
            case tuple():
                pending += part
            case core.Core():
                yield from filter(None, _own(part))
                pending += vars(part).values()


def _own(part: core.Core) -> tuple[str | None, ...]:
    match part:
        case core.Variable(name):
            return (name,)
        case core.NodePattern(x):
            return (x,)
        case core.PropertyPattern(x, _, _, v):
            return x, v
        case core.EdgePattern(x, z, y) | core.AllPathsPattern(x, z, y):
            return x, z, y
        case core.PathPattern(x, w, y) | core.StoredPathPattern(x, w, y):
            return x, w, y, part.cost
        case core.HomeOf(names) | core.Assignments(names):
            return names
        case core.From(_, columns, row):
            return *columns, row
        case core.New(variable, _, on):
            return variable, *on
        case core.EdgeConstruct(z, _, x, y):
            return x, z, y
        case core.NodeConstruct(x) | core.PathConstruct(x) | core.Projection(x):
            return (x,)
    return ()


def object_variables(pattern: core.BasicPattern) -> tuple[str, ...]:
    """The variables that a basic pattern binds to nodes, edges and paths."""
    if isinstance(pattern, core.NodePattern | core.PropertyPattern):
        return (pattern.x,)
    return pattern.x, pattern.z if isinstance(pattern, core.EdgePattern) else pattern.w, pattern.y


def view_symbols(r: core.Regex | None) -> list[core.ViewSymbol]:
    """From left to right, under `*{0}` too."""
    match r:
        case core.Concatenation(parts) | core.Alternation(parts):
            return [symbol for part in parts for symbol in view_symbols(part)]
        case core.Repetition(body):
            return view_symbols(body)
    return [r] if isinstance(r, core.ViewSymbol) else []
