"""Tables in and out (section 5; rulings T1 and T3)."""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from spec_interp.model.containers import Bag
from spec_interp.model.errors import located
from spec_interp.model.graph import Graph
from spec_interp.model.python import as_property
from spec_interp.model.rule import rule
from spec_interp.model.table import Table
from spec_interp.model.ties import in_value_order
from spec_interp.model.values import EMPTY, Object, Record, Value, meet, order_key
from spec_interp.rules.aggregates import over_group
from spec_interp.rules.construct.grouping import grp, new
from spec_interp.rules.context import Context
from spec_interp.rules.domains import Binding, Group, Outcome, attempt, demand
from spec_interp.rules.functions import natural
from spec_interp.rules.operators import holds
from spec_interp.syntax import core


class Row(NamedTuple):
    cells: tuple[Value, ...]
    keys: tuple[Value, ...]  # of ORDER BY


@rule("tables.from")
def table_bindings(source: core.From, ctx: Context) -> Iterator[Binding]:
    """from(t) = {{ι ↦ i} ∪ {c ↦ t[i, c] | t[i, c] ≠ ∅} | i is a row of t}

    Each row becomes a binding of its columns, with the row's number to keep equal rows apart.
    """
    for i, cells in enumerate(ctx.tables[source.table].named(source.columns)):
        yield {source.row: i, **{x: brought_in(v, ctx) for x, v in cells.items() if v != EMPTY}}


def brought_in(value: Value, ctx: Context) -> Value:
    """An object in a cell or a parameter has the default graph as its home."""
    if isinstance(value, tuple | frozenset):
        return type(value)(brought_in(member, ctx) for member in value)
    return value.at((ctx.default,) if ctx.default else ()) if isinstance(value, Object) else value


@rule("tables.as-graph")
def as_graph(name: str, ctx: Context) -> Graph:
    """asgraph(t) = ({aᵢ}, ∅, ∅, ∅, ∅, ∅, σ)    aᵢ = new(t, i)    σ(aᵢ, c) = store(t[i, c])

    Read as a graph, a table has one node for each row, with the cells as its properties.
    """
    table, nodes = ctx.tables[name], {}
    for i, cells in enumerate(table.named(table.columns)):
        values = {k: stored for k in cells if (stored := as_property(cells[k])) != EMPTY}
        nodes[new("table", name, i, ctx)] = Record(values=values)
    return Graph(nodes)


@rule("tables.select")
def select(query: core.Select, outer: Binding, ctx: Context) -> Table:
    """⟦SELECT … Ψ⟧μ₀ = window(distinct(sort(rows(groups(⟦Ψ⟧μ₀)))))

    SELECT groups the bindings, makes a row of each group, sorts, drops repeats if asked, and cuts.
    """
    omega = ctx.evaluator.bindings(query, outer, ctx)
    rows = [row(query, group, outer, ctx) for group in groups(query, omega, ctx)]
    ordered = ctx.choices.order(query, outer, in_order(query, Bag(filter(None, rows))))
    cells: list[tuple[Value, ...]] = Bag(each.cells for each in ordered)
    cells = distinct(cells) if query.distinct else cells
    return Table(tuple(item.name for item in query.items), tuple(window(query, cells, ctx)))


@rule("tables.groups")
def groups(query: core.Select, omega: Group, ctx: Context) -> Iterable[Group]:
    """groups(Ω) = {{μ} | μ ∈ Ω} if not grouped, {Ω} if there are no keys, else grp(Ω, keys)

    Each binding is a group of its own, unless the query has GROUP BY or an aggregate.
    """
    if query.keys is None:
        return ([mu] for mu in omega)
    for alias, xi in query.aliases:
        omega = Bag([{**mu, alias: attempt(ctx.meaning(xi), mu)} for mu in omega])
    return grp(omega, map(ctx.meaning, query.keys)).values() if query.keys else [omega]


@rule("tables.row")
def row(query: core.Select, group: Group, outer: Binding, ctx: Context) -> Row | None:
    """row(Ω′) = (⟦ξ₁⟧Ω′, …, ⟦ξₙ⟧Ω′) if cond(⟦having⟧Ω′)

    A group that passes HAVING gives one row, and an item that fails matters only if it is used.
    """
    known: dict[str, Outcome] = {} if group else dict(outer)
    cells = []
    for item in query.items:
        cells.append(attempt(over_group, item.value, group, known, ctx))
        if item.alias:
            known[item.alias] = cells[-1]
    if query.having and not holds(over_group(query.having, group, known, ctx), query.having.span):
        return None
    keys = [over_group(xi, group, known, ctx) for xi, _ in query.order]
    return Row(tuple(map(demand, cells)), tuple(keys))


@rule("tables.order")
def in_order(query: core.Select, rows: list[Row]) -> list[Row]:
    """key(Ω′) = (⟦o₁⟧Ω′, …, ⟦oₘ⟧Ω′, row(Ω′))

    Rows are sorted by the expressions of ORDER BY, and ties by the columns from left to right.

    Each sort keeps the order of ties, so the least significant comes first.
    """
    rows = Bag(in_value_order(rows, lambda each: each.cells))
    for i, (_, descending) in reversed(list(enumerate(query.order))):
        rows = rows.sorted(lambda each: order_key(each.keys[i]), reverse=descending)  # noqa: B023
    return rows


@rule("tables.distinct")
def distinct(rows: list[tuple[Value, ...]]) -> list[tuple[Value, ...]]:
    """distinct([r₁, …, rₙ]) = [rᵢ | no j < i has rⱼ = rᵢ]

    Equal rows become one, at the place of the first, and in each cell 1 wins over 1.0.
    """
    met: dict[tuple[Value, ...], tuple[Value, ...]] = {}
    for cells in rows:
        met[cells] = tuple(map(meet, met.get(cells, cells), cells))
    return list(met.values())


@rule("tables.window")
def window(
    query: core.Select, rows: Sequence[tuple[Value, ...]], ctx: Context
) -> Sequence[tuple[Value, ...]]:
    """window([r₀, r₁, …]) = [rᵢ | offset ≤ i < offset + limit]

    OFFSET skips rows, and LIMIT keeps at most so many of the rest.
    """
    return rows[row_count("OFFSET", query.offset, ctx) :][: row_count("LIMIT", query.limit, ctx)]


def row_count(what: str, xi: core.Expression | None, ctx: Context) -> int | None:
    if xi is None:
        return None
    with located(xi.span):
        return natural(what, ctx.meaning(xi)({}))
