"""The places at which the spelling or the order of new identifiers may reach a result."""

from collections.abc import Iterator

from spec_interp.model.values import Edge, Node, Object, Path
from spec_interp.syntax import core
from spec_interp.syntax.traverse import core_walk

_EXPOSING = ("id", "<", "<=", ">", ">=", "between")
_ORDERING = ("min", "max", "collect")


def spelling_readers(script: core.Script) -> set[core.Core]:
    """It errs on the side of too many: a variable goes by its name, in whatever scope."""
    carriers = _Carriers(script)
    found: set[core.Core] = set()
    for part in core_walk(script):
        match part:
            case core.Apply(name, operands) if name in _EXPOSING:
                found |= {part} if any(map(carriers.carries, operands)) else set()
            case core.Aggregate(_, name, operand) if name in _ORDERING:
                found |= {part} if carriers.carries(operand) else set()
            case core.Select(order=order):
                found |= {key for key, _ in order if carriers.carries(key)}
    return found


class _Carriers:
    """Which expressions may hold a new object."""

    def __init__(self, script: core.Script) -> None:
        every = list(core_walk(script))
        named = core_walk(*(part for part in every if isinstance(part, core.GraphClause)))
        # The kinds of new object in graphs that patterns can match on.
        self._made: set[type[Object]] = {Node} if script.tables else set()
        for part in named:
            self._made |= {part.kind} if isinstance(part, core.New) else set()
            self._made |= {Path} if isinstance(part, core.PathConstruct) else set()
        in_views = set(core_walk(*(part for part in every if isinstance(part, core.PathView))))
        self._variables = {part.variable for part in every if isinstance(part, core.New)}
        for beta in (part for part in every if isinstance(part, core.Located)):
            place = beta.location
            loaded = isinstance(place, core.Default) and beta not in in_views
            if isinstance(place, core.GraphId):
                loaded = not place.number and place.name not in script.tables
            for alpha in beta.patterns:
                self._variables |= {x for x, k in _sorts(alpha) if k in self._made and not loaded}
                self._variables |= {alpha.w} if isinstance(alpha, core.PathPattern) else set()
        definitions = [pair for part in every for pair in _definitions(part)]
        while more := {x for x, xi in definitions if self.carries(xi)} - self._variables:
            self._variables |= more

    def carries(self, xi: core.Expression | core.Grouped | None) -> bool:
        match xi:
            case core.Variable(x):
                return x in self._variables
            case core.Grouped(value) | core.Scalar(core.Select(items=(core.Item(_, value),))):
                return self.carries(value)
            case core.Apply("nodes"):
                return Node in self._made
            case core.Apply("edges"):
                return Edge in self._made
            case core.Apply("[]" | "LIST" | "SET", operands) | core.Coalesce(operands):
                return any(map(self.carries, operands))
            case core.Case(_, branches, otherwise):
                return any(map(self.carries, (otherwise, *(then for _, then in branches))))
        return False


def _sorts(alpha: core.BasicPattern) -> list[tuple[str, type[Object]]]:
    match alpha:
        case core.NodePattern(x):
            return [(x, Node)]
        case core.PropertyPattern(x, kind):
            return [(x, kind)]
        case core.EdgePattern(x, z, y):
            return [(x, Node), (z, Edge), (y, Node)]
        case _:
            return [(alpha.x, Node), (alpha.w, Path), (alpha.y, Node)]


def _definitions(part: core.Core) -> Iterator[tuple[str, core.Expression | core.Grouped | None]]:
    match part:
        case core.Item(_, value, str(alias)):
            yield alias, value
        case core.Select(aliases=aliases):
            yield from aliases
        case core.Aggregate(variable, name, operand) if name in _ORDERING:
            yield variable, operand
