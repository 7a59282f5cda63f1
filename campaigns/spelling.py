"""Whether a result may depend on how identifiers are spelled. In doubt, it may."""

from collections.abc import Iterator
from functools import lru_cache

from spec_interp.api.catalog import Catalog
from spec_interp.syntax import core
from spec_interp.syntax.traverse import core_walk

_COMPARING = ("<", "<=", ">", ">=", "between")
_SORTING = ("min", "max", "collect")


def reads_identifiers(script: core.Script) -> bool:
    """Whether it may take the identifier of an object, or put objects in order."""
    every = parts(script)
    literal: set[str] = set()  # a variable goes by its name, in whatever scope

    def may_hold_object(xi: core.Core | None) -> bool:
        match xi:
            case core.Variable(x):
                return x not in literal
            case core.Grouped(value) | core.Scalar(core.Select(items=(core.Item(_, value),))):
                return may_hold_object(value)
            case core.Apply("[]" | "LIST" | "SET", operands) | core.Coalesce(operands):
                return any(map(may_hold_object, operands))
            case core.Apply(function):
                return function in ("nodes", "edges")
            case core.Case(_, branches, otherwise):
                return any(map(may_hold_object, (otherwise, *(then for _, then in branches))))
            case None | core.Constant() | core.Property() | core.HasLabels():
                return False
        return not isinstance(xi, core.Connective | core.Exists)

    definitions = [pair for part in every for pair in _definitions(part)]
    literal |= {x for x, _ in definitions}
    while doubtful := {x for x, xi in definitions if x in literal and may_hold_object(xi)}:
        literal -= doubtful

    def reads(part: core.Core) -> bool:
        match part:
            case core.Apply(function, operands) if function in _COMPARING:
                return any(map(may_hold_object, operands))
            case core.Aggregate(_, function, operand) if function in _SORTING:
                return may_hold_object(operand)
            case core.Select(order=order):
                return any(may_hold_object(key) for key, _ in order)
        return isinstance(part, core.Apply) and part.function == "id"

    return any(map(reads, every))


def disagrees(script: core.Script, catalog: Catalog) -> bool:
    """Whether an edge or a path has two shapes. Where they meet, the first by identifiers stays."""
    held = [value for part in parts(script) for value in vars(part).values()]
    held += [item for value in held if type(value) is tuple for item in value]
    named = {catalog.default, *(gid.name for gid in held if isinstance(gid, core.GraphId))}
    graphs = [graph for name, graph in catalog.graphs.items() if name in named]
    shapes = {(o, r.shape) for g in graphs for of in (g.edges, g.paths) for o, r in of.items()}
    return len(shapes) > len(dict(shapes))


@lru_cache(maxsize=8)
def parts(root: core.Core) -> list[core.Core]:
    return list(core_walk(root))


def _definitions(part: core.Core) -> Iterator[tuple[str, core.Core | None]]:
    """Each variable with what gives it its value: None for a literal, or else the part itself."""
    match part:
        case core.Item(_, value, str(alias)):
            yield alias, value
        case core.Select(aliases=aliases):
            yield from aliases
        case core.Aggregate(variable, function, operand):
            yield variable, operand if function in _SORTING else None
        case core.From(columns=columns):
            yield from ((x, part) for x in columns)
        case core.New(x) | core.NodePattern(x):
            yield x, part
        case core.PropertyPattern(x, _, _, v):
            yield from ((x, part), (v, None))
        case (
            core.EdgePattern(x, z, y)
            | core.PathPattern(x, z, y)
            | core.AllPathsPattern(x, z, y)
            | core.StoredPathPattern(x, z, y)
        ):
            yield from ((x, part), (z, part), (y, part))
            if cost := getattr(part, "cost", None):
                yield cost, None
