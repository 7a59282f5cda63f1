"""Scripts, head clauses and set operations."""

from dataclasses import replace

from spec_interp.generators import constructs, expressions, patterns, selects
from spec_interp.generators.scope import Scope
from spec_interp.generators.vocabulary import Kind


def script(s: Scope) -> str:
    if not s.dice.chance(6 * s.fragment.construct):
        return query(s)
    view, s = _graph_clause(s, "GRAPH VIEW")
    return view if s.dice.chance(10) else f"{view}; {query(s)}"


def query(s: Scope) -> str:
    heads, s = _heads(s)
    return heads + (
        _graph_body(s) if s.dice.chance(35 * s.fragment.construct) else selects.select(s)
    )


def graph_query(s: Scope) -> str:
    heads, s = _heads(s)
    return heads + _graph_body(s)


def _heads(s: Scope) -> tuple[str, Scope]:
    f, heads = s.fragment, ""
    percent = 0 if not s.nests else 16 if s.nesting > 1 else 5
    if s.dice.chance(percent // 2 * f.construct):
        clause, s = _graph_clause(s, "GRAPH")
        heads += f"{clause} "
    for chance in (percent, 30):
        if not s.dice.chance(chance * f.views):
            break
        clause, s = _path_clause(s)
        heads += f"{clause} "
    return heads, s


def _graph_clause(s: Scope, keyword: str) -> tuple[str, Scope]:
    """It may shadow a graph of the catalog."""
    name = s.dice.pick(("view1", "view2", "view1", *s.graphs[:1]))
    clause = f"{keyword} {name} AS ({graph_query(s.uncorrelated())})"
    return clause, replace(s, graphs=(*s.graphs, name))


def _path_clause(s: Scope) -> tuple[str, Scope]:
    name = f"w{len(s.views) + 1}"
    block, inside = patterns.block(replace(s.uncorrelated(), room=25), segment=True)
    cost = s.dice.maybe(70, lambda: f" COST {_cost(inside)}")
    return f"PATH {name} = {block}{cost}", replace(s, views=(*s.views, name))


def _cost(s: Scope) -> str:
    number = expressions.expression(s, Kind.NUMBER, 1)
    least = s.dice.pick(("1", "2", *("1.0", "0.5", "0.1") * s.fragment.floats))
    return s.dice.one_of(
        (1, lambda: least),
        (4, lambda: f"coalesce(abs({number}), 0) + {least}"),
        (3 * s.reckless, lambda: number),
    )


def _graph_body(s: Scope) -> str:
    def operand() -> str:
        return s.dice.one_of(
            (8, lambda: constructs.construct(s)),
            (bool(s.graphs), lambda: s.dice.pick(s.graphs)),
        )

    def operation() -> str:
        operator = s.dice.pick(("UNION", "UNION", "INTERSECT", "MINUS"))
        right = s.dice.one_of(
            (2 * bool(s.graphs), lambda: s.dice.pick(s.graphs)),
            (2, operand),
            (s.nests, lambda: f"({graph_query(s.correlated())})"),
        )
        return f" {operator} {right}"

    return operand() + "".join(s.dice.some(2, 12, operation))
