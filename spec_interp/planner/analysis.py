"""What can be told about expressions and queries without evaluating them."""

from collections.abc import Collection, Iterator
from functools import lru_cache

from spec_interp.syntax import core
from spec_interp.syntax.variables import variables

# They give a boolean, never fail, and cannot tell equal values apart.
COMPARISONS = frozenset(["=", "<", "<=", ">", ">=", "IN", "SUBSET", "IS NULL", "between"])
PREDICATES = COMPARISONS | {"NOT"}

Basic = core.Construct | core.Select | core.PathView

_KEPT = 1024  # answers about pieces of syntax, for the next evaluation of the same parsed query


@lru_cache(_KEPT)
def mentioned(*parts: object) -> frozenset[str]:
    return variables(*parts)


@lru_cache(_KEPT)
def has_subquery(xi: core.Expression) -> bool:
    return any(subqueries(xi))


def conjuncts(xi: core.Expression | None) -> Iterator[core.Expression]:
    if isinstance(xi, core.Connective) and xi.operator == "AND":
        for operand in xi.operands:
            yield from conjuncts(operand)
    elif xi:
        yield xi


def is_constant(xi: core.Expression) -> bool:
    pending = [xi]
    while pending:
        if isinstance(part := pending.pop(), core.Apply):
            pending += part.operands
        elif not isinstance(part, core.Constant | core.Parameter):
            return False
    return True


def compared(xi: core.Expression) -> list[core.Expression] | None:
    """If ξ only combines comparisons with NOT, AND and OR: what those compare."""
    match xi:
        case core.Apply(name, operands) if name in COMPARISONS:
            return list(operands)
        case core.Apply("NOT", operands) | core.Connective(_, operands):
            parts = [compared(operand) for operand in operands]
            return None if None in parts else [leaf for part in parts for leaf in part or ()]
    return None


def property_read(xi: core.Expression) -> tuple[str, str] | None:
    """The x and k of x.k."""
    if isinstance(xi, core.Property) and isinstance(xi.subject, core.Variable):
        return xi.subject.name, xi.key
    return None


def sole_property(xi: core.Expression) -> tuple[str, str] | None:
    """The x and k, if ξ does nothing but compare x.k with constants."""
    read = {property_read(leaf) for leaf in compared(xi) or () if not is_constant(leaf)}
    return read.pop() if len(read) == 1 else None


def cannot_fail(xi: core.Expression, objects: Collection[str], values: Collection[str]) -> bool:
    """Whether ξ is surely true or false, given which variables hold objects and which values."""

    def safe(leaf: core.Expression) -> bool:
        match leaf:
            case core.Variable(x):
                return x in objects or x in values
            case core.Property(core.Variable(x)):
                return x in objects
            case core.Apply("LIST" | "SET", operands):
                return all(map(safe, operands))
        return isinstance(leaf, core.Constant | core.Parameter)

    if isinstance(xi, core.HasLabels) and isinstance(xi.subject, core.Variable):
        return xi.subject.name in objects
    leaves = compared(xi)
    return leaves is not None and all(map(safe, leaves))


def subqueries(*parts: object) -> Iterator[core.Exists | core.Scalar]:
    """The outermost subqueries in these parts, in order."""
    pending = [*reversed(parts)]
    while pending:
        if isinstance(part := pending.pop(), core.Exists | core.Scalar):
            yield part
        elif isinstance(part, core.Core) and not isinstance(part, core.ViewSymbol):
            pending += reversed(vars(part).values())
        elif type(part) is tuple:
            pending += reversed(part)


@lru_cache(_KEPT)
def graphs_named(view: core.PathView) -> frozenset[core.GraphId]:
    """Anywhere in the view, or in the views that it uses."""
    found: set[core.GraphId] = set()
    seen: set[core.Core] = set()
    pending: list[object] = [view]
    while pending:
        if isinstance(part := pending.pop(), core.GraphId):
            found.add(part)
        elif isinstance(part, core.Core) and part not in seen:
            seen.add(part)
            pending += vars(part).values()
        elif isinstance(part, tuple):
            pending += part
    return frozenset(found)


@lru_cache(_KEPT)
def read_by(query: Basic) -> frozenset[str] | None:
    """The variables that a query reads from its bindings; None if it needs them whole."""
    match query:
        case core.PathView():
            linked = (x for link in query.links for x in (link.variable, link.node))
            return variables(query.cost).union([query.start], linked)
        case core.Select():
            return variables(query.items, query.aliases, query.keys, query.having, query.order)
        case core.Construct(news, items):
            return None if any(x.group is None for x in news) else variables(news, items)


@lru_cache(_KEPT)
def mirrors_its_bindings(query: core.Select | core.Construct) -> bool:
    """Whether the query cannot fail once matched, and is empty exactly if it has no binding."""
    patterns = (alpha for beta in query.match.block.patterns for alpha in beta.patterns)
    nodes = {alpha.x for alpha in patterns if isinstance(alpha, core.NodePattern)}
    if isinstance(query, core.Select):
        values = [item.value.value for item in query.items]
        plain = query.keys is None and not (query.having or query.order)
        whole = not (query.limit or query.offset)
        return (
            plain and whole and all(isinstance(v, core.Constant) or _in(v, nodes) for v in values)
        )
    nodes |= {x.variable for x in query.news if x.group is None}
    return all(
        isinstance(b, core.BasicConstruct)
        and b.when is None
        and all(_bare_node(g) and g.variable in nodes for g in b.objects)
        for b in query.items
    )


def _in(xi: core.Expression, names: Collection[str]) -> bool:
    return isinstance(xi, core.Variable) and xi.name in names


def _bare_node(g: core.ObjectConstruct) -> bool:
    s = g.assignments if isinstance(g, core.NodeConstruct) else None
    return s is not None and not (s.properties or s.copies)
