"""SELECT."""

from functools import partial
from math import inf
from typing import cast

from spec_interp.model.literals import Literal
from spec_interp.model.table import Table
from spec_interp.model.values import Value
from spec_interp.rules.context import Context
from spec_interp.rules.domains import Binding, Outcome, attempt, demand
from spec_interp.rules.operators import holds
from spec_interp.rules.tables import Row, in_order, row_count
from spec_interp.syntax import core
from spec_interp.verdict.choices import window_place
from spec_interp.verdict.comparison.terms import Blur, leaves
from spec_interp.verdict.scripts import is_cut
from spec_interp.verdict.search.cases import Maybe
from spec_interp.verdict.search.conditional import match
from spec_interp.verdict.search.conditional.groups import UNCLAIMED, Group
from spec_interp.verdict.search.conditional.state import State, by, exact
from spec_interp.verdict.search.conditions import ALWAYS, NEVER, Unknown, both

ANY = cast(Value, object())  # a cell or a sort key that is unknown


def rows(s: State, query: core.Select, outer: Binding, ctx: Context) -> Maybe[Row]:
    """Before DISTINCT, OFFSET and LIMIT. Only those of the final query may hold ANY."""
    bounds(query, ctx)
    omega = match.bindings(s, query.match, outer, ctx)
    if query.keys is None:
        groups = [(c, Group(s, [(ALWAYS, mu)], outer, ctx)) for c, mu in omega]
    else:
        classes = by(s.each(omega, partial(_keyed, query, ctx)), lambda keyed: keyed[0])
        parts = [[(c, mu) for c, (_, mu) in each] for each in classes.values()]
        made = [Group(s, part, outer, ctx) for part in parts or [[]] * (not query.keys)]
        groups = [(group.exists if query.keys else ALWAYS, group) for group in made]
    if query is not s.judge.final:
        return s.each(groups, partial(_row, s, query, None))
    found: Maybe[Row] = []
    columns = _Columns(s, s.claimed) if isinstance(s.claimed, Table) else None
    for given, group in groups:
        for case, outcome in s.cases(partial(_row, s, query, columns, group), given):
            if isinstance(outcome, list):
                found += [(case, row) for row in outcome]
                s.doubts += [case for row in outcome if any(v is ANY for v in row.cells + row.keys)]
            elif isinstance(outcome, Unknown):
                vague = Row((ANY,) * len(query.items), (ANY,) * len(query.order))
                found.append((s.perhaps(case), vague))
            else:
                s.stops.append((case, outcome))
    return found


def bounds(query: core.Select, ctx: Context) -> tuple[int, float]:
    limit = row_count("LIMIT", query.limit, ctx)
    return row_count("OFFSET", query.offset, ctx) or 0, inf if limit is None else limit


def ranked(s: State, query: core.Select, found: Maybe[Row]) -> Maybe[Row]:
    """By sort keys; under DISTINCT, a row is there only in the first place that it has."""
    alike = by(found, lambda row: row.keys)
    ranks = in_order(query, [Row((), keys) for keys in alike])
    ordered = [each for rank in ranks for each in alike[rank.keys]]
    if not query.distinct:
        return ordered
    met = by(s.distinct([(c, row.cells) for c, row in found]), lambda cells: cells)
    firsts = s.earliest(s.merged(ordered, lambda row: row), lambda row: row.cells)
    return [
        (both(here, c if met[cells][1:] else ALWAYS), Row(cast(tuple[Value, ...], form), keys))
        for here, (cells, keys) in firsts
        for c, form in met[cells]
    ]


def window(s: State, query: core.Select, outer: Binding, ctx: Context) -> Maybe[Row]:
    """The rows of a subquery: the first OFFSET + LIMIT, less the first OFFSET of those."""
    found, (offset, limit) = rows(s, query, outer, ctx), bounds(query, ctx)
    if not is_cut(query):
        return found
    if any(s.is_spelled(keys) for keys in zip(*(row.keys for _, row in found), strict=True)):
        raise Unknown
    found = ranked(s, query, found)
    if offset + limit == 1:  # it does not matter which of equal rows is taken
        found = s.merged(found, exact)
    taken = s.first(found, offset + limit, lambda row: row.keys)
    numbered = [(c, (n, row)) for n, (c, row) in enumerate(taken)]
    skipped = {n: c for c, (n, _) in s.first(numbered, offset, lambda each: each[1].keys)}
    kept = [(both(c, s.unless(skipped.get(n, NEVER))), row) for c, (n, row) in numbered]
    s.hints += [(c, (window_place(query, outer, row), (0, row))) for c, row in kept]
    return [each for each in kept if each[0] != NEVER]


class _Columns:
    """The cells of the claim, column by column."""

    def __init__(self, s: State, claimed: Table) -> None:
        self.cells = [[row[i] for row in claimed.cells] for i in range(len(claimed.columns))]
        numbers = (x for x in leaves(claimed.cells) if isinstance(x, int | float))
        self._blur = Blur(numbers, s.judge.tolerance)
        self._keys = [
            {self._blur.key(v) for v in column if isinstance(v, Literal)} for column in self.cells
        ]

    def lack(self, i: int, cell: Outcome) -> bool:
        return isinstance(cell, Literal) and self._blur.key(cell) not in self._keys[i]


def _keyed(query: core.Select, ctx: Context, mu: Binding) -> list[tuple[Value, Binding]]:
    for alias, xi in query.aliases:
        mu = {**mu, alias: attempt(ctx.meaning(xi), mu)}
    return [(tuple([ctx.meaning(xi)(mu) for xi in query.keys or ()]), mu)]


def _row(s: State, query: core.Select, columns: _Columns | None, group: Group) -> list[Row]:
    """`tables.row`. With the claim's columns, what is unknown is ANY, if no alias passes it on."""
    known: dict[str, Outcome] = {}

    def value(xi: core.Grouped, i: int | None = None) -> Value:
        if not columns:
            return group.value(xi, known)
        try:
            if i is None or query.distinct:
                found = group.value(xi, known)
            else:
                found = group.cell(xi, known, columns.cells[i])
            s.judge.existing.term(found)  # a path must be readable
        except Unknown:
            return ANY
        return found

    cells: list[Outcome] = []
    for i, item in enumerate(query.items):
        xi = item.value
        cells.append(attempt(group.value, xi, known) if item.alias else attempt(value, xi, i))
        known |= {item.alias: cells[-1]} if item.alias else {}
        # Were the row to go on, the numbers that its aggregates may have would multiply.
        is_shown = query.keys is not None and not (query.having or is_cut(query))
        if columns and is_shown and columns.lack(i, cells[-1]):
            return [Row((UNCLAIMED,) * len(query.items), (0,) * len(query.order))]
    if query.having and not holds(group.value(query.having, known)):
        return []
    keys = [value(xi) for xi, _ in query.order]
    row = Row(tuple(map(demand, cells)), tuple(keys))
    s.judge.existing.term(row.cells if columns else ())
    return [row]
