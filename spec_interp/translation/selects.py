"""SELECT, from the core syntax to a plan (ruling T1)."""

from collections.abc import Iterable
from dataclasses import replace

from spec_interp.model.errors import GCoreError
from spec_interp.syntax import core
from spec_interp.translation import expressions, functions, logic, matches, readings
from spec_interp.translation.functions import ONE, ZERO, without_negative_zero
from spec_interp.translation.plan import (
    Aggregate,
    Call,
    Constant,
    Field,
    Grouping,
    Named,
    Plan,
    Term,
    Variable,
    free,
)
from spec_interp.translation.scope import Scope
from spec_interp.translation.types import ANY_FLOAT, Kind, refuse


def select(query: core.Select, scope: Scope) -> Plan:
    if not query.items:
        refuse("a SELECT with no columns")
    match, scope = matches.match(query.match, scope)
    for alias, xi in query.aliases:
        scope = scope.declare(alias, expressions.term(xi, scope))
    aggregates: list[Aggregate] = []

    def over_group(xi: core.Grouped) -> Term:
        inside = scope
        for sigma in xi.aggregates:
            try:
                inside = inside.declare(sigma.variable, _aggregate(sigma, scope, aggregates))
            except GCoreError as error:
                raise error.at(sigma.span) from None
        return expressions.term(xi.value, inside)

    keys = [expressions.term(key, scope) for key in query.keys or ()]
    items = []
    for item in query.items:
        items.append(over_group(item.value))
        scope = scope.declare(item.alias, items[-1]) if item.alias else scope
    having = logic.holds(over_group(query.having)) if query.having else logic.TRUE
    order = [(key, down) for xi, down in query.order for key in _sort_keys(over_group(xi))]
    if query.distinct:
        rows = _Classes(items, scope, "ORDER BY a value that DISTINCT merges")
        for key, _ in order:
            rows.shared(key)
    items = readings.spread(items)

    grouping = None
    if query.keys is not None:
        groups = _Classes(keys, scope, "an item that differs within a group", aggregates)
        items, having = [groups.shared(item) for item in items], groups.shared(having)
        order = [(groups.shared(key), down) for key, down in order]
        named = (Named(v, without_negative_zero(key)) for key, v in groups.keys.items())
        grouping = Grouping(tuple(named), tuple(aggregates))

    hidden = [key for key in dict(order) if key not in items]
    columns = columns_of([*items, *hidden], scope, bool(query.distinct or order))
    variable = {term: named.variable for term, named in zip(items + hidden, columns, strict=True)}
    return Plan(
        match,
        grouping,
        having,
        columns,
        query.distinct,
        tuple((variable[key], down) for key, down in order if not isinstance(key, Constant)),
        row_count(query.offset, scope) or 0,
        row_count(query.limit, scope),
    )


def columns_of(terms: Iterable[Term], scope: Scope, compared: bool) -> tuple[Named, ...]:
    return tuple(
        Named(scope.variable("column", t.type), without_negative_zero(t) if compared else t)
        for t in terms
    )


def _sort_keys(term: Term) -> list[Term]:
    """In value order, single values come before larger sets."""
    if not logic.usable(term).type.several:
        return [term]
    size = logic.strict("size", functions.LENGTHS, term)
    capped = logic.choice(logic.compare(">", size, ONE), logic.constant(2), size)
    return [capped, Call("sortable", (term,), term.type)]


def row_count(xi: core.Expression | None, scope: Scope) -> int | None:
    match xi and expressions.term(xi, scope):
        case None:
            return None
        case Constant(int(count)) if 0 <= count < 2**31:
            return count
    refuse("a LIMIT or OFFSET that is not a natural number below 2³¹")


def _aggregate(sigma: core.Aggregate, scope: Scope, found: list[Aggregate]) -> Term:
    def computed(function: str, operand: Term | None, distinct: bool = False) -> Variable:
        for known in found:
            if (known.function, known.operand, known.distinct) == (function, operand, distinct):
                return known.variable
        given = operand.type if operand else ONE.type
        type = functions.aggregate_type(function, given, matches.MOST_BINDINGS)
        found.append(Aggregate(scope.variable(function, type), function, operand, distinct))
        return found[-1].variable

    if sigma.operand is None:
        return computed("count", None)
    operand = expressions.term(sigma.operand, scope)
    if logic.is_nothing(operand):
        if sigma.function == "collect":
            refuse("COLLECT of a value that is always absent")
        computed("count", None)  # so that the query still aggregates
        return ZERO if sigma.function == "count" else logic.NULL
    if operand.type.several:
        if sigma.function != "count" or sigma.distinct:
            refuse(f"{sigma.function.upper()} of values that may have several members")
        size = functions.size(operand)
        few = replace(size, type=replace(size.type, size=2**20))  # members of one set
        return logic.coalesce(computed("sum", few), ZERO)
    if operand.type.kind is Kind.PATH and sigma.function == "count" and not sigma.distinct:
        return computed("count", operand)
    if sigma.function == "avg":
        operand = logic.widened(operand, ANY_FLOAT)
    operand = without_negative_zero(operand) if sigma.distinct else operand
    return computed(sigma.function, logic.usable(operand), sigma.distinct)


class _Classes:
    """Rows that agree on some terms. What those terms determine can be a key as well."""

    def __init__(
        self, keys: list[Term], scope: Scope, what: str, totals: Iterable[Aggregate] = ()
    ) -> None:
        self.scope, self.what = scope, what
        spread = dict.fromkeys(readings.spread(keys))
        self.keys = {key: scope.variable("key", key.type) for key in spread}
        self.totals = {total.variable.name for total in totals}
        identified = (k.element for k in keys if isinstance(k, Field) and k.column.holds == "id")
        whole = (k for k in keys if type(k) is Variable or k.type.kind is Kind.PATH)
        self.fixed = {each.name for each in free(*identified, *whole)}

    def shared(self, term: Term) -> Term:
        """The term over the keys' variables, if it is the same for all rows of a class."""
        read = {each.name for each in free(term)}
        if term not in self.keys and read and read <= self.fixed:
            self.keys[term] = self.scope.variable("key", term.type)
        if term in self.keys:
            return self.keys[term]
        if isinstance(term, Call):
            return replace(term, operands=tuple(map(self.shared, term.operands)))
        if read and not (isinstance(term, Variable) and term.name in self.totals):
            refuse(self.what)
        return term
