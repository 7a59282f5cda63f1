"""Aggregates, and expressions over a group of bindings (A.1; rulings V6 and V7)."""

import operator
from collections.abc import Callable, Iterator

from spec_interp.model.containers import Bag
from spec_interp.model.errors import located
from spec_interp.model.literals import Literal, text
from spec_interp.model.rule import rule
from spec_interp.model.ties import in_value_order
from spec_interp.model.values import EMPTY, Cost, Value, members, order_key, set_of
from spec_interp.rules.context import Context
from spec_interp.rules.domains import Binding, Group, attempt, exact
from spec_interp.rules.operators import computed, ill_typed, number
from spec_interp.syntax import core


@rule("aggregates.group")
def over_group(xi: core.Grouped, group: Group, known: Binding, ctx: Context) -> Value:
    """⟦ξ⟧Ω′ = ⋃ {⟦ξ⟧μ,Ω′ | μ ∈ Ω′}

    Over a group, an expression gives the set of the values that it has on the group's bindings.
    """
    values = each(xi, group, known, ctx)
    return set_of(values) if xi.varies else next(values)


def each(xi: core.Grouped, group: Group, known: Binding, ctx: Context) -> Iterator[Value]:
    """⟦ξ⟧μ for each μ ∈ Ω′, with what is `known` of the group; once, if Ω′ is empty."""
    totals = {sigma.variable: attempt(aggregate, sigma, group, ctx) for sigma in xi.aggregates}
    given, mus = {**known, **totals}, group or [{}]
    return map(ctx.meaning(xi.value), ({**mu, **given} for mu in mus) if given else mus)


@rule("aggregates.count")
def aggregate(sigma: core.Aggregate, group: Group, ctx: Context) -> Value:
    """⟦Σ(ξ)⟧Ω′ = Σ(A)    ⟦COUNT(*)⟧Ω′ = |Ω′|

    An aggregate makes one value of its operands, and COUNT(*) counts the bindings themselves.
    """
    if sigma.operand is None:
        return len(group)
    with located(sigma.span):
        return AGGREGATES[sigma.function](operands(sigma.operand, sigma.distinct, group, ctx))


@rule("aggregates.operands")
def operands(xi: core.Expression, distinct: bool, group: Group, ctx: Context) -> list[Value]:
    """A = ⊎ {⟦ξ⟧μ | μ ∈ Ω′}

    Every value from every binding is an operand, and DISTINCT drops the repeats.
    """
    values = Bag([member for value in map(ctx.meaning(xi), group) for member in members(value)])
    return _distinct(values) if distinct else values


def _distinct(values: list[Value]) -> list[Value]:
    return Bag(members(set_of(values)))


@rule("aggregates.min-max")
def extreme(choose: Callable[..., Value]) -> Callable[[list[Value]], Value]:
    """MIN(A) = a₁    MAX(A) = aₙ    where a₁ ≼ … ≼ aₙ

    MIN and MAX take the first and the last operand in the order that all values share.
    """
    return lambda values: choose(_distinct(values), key=order_key, default=EMPTY)


@rule("aggregates.sum")
def total(values: list[Value]) -> Value:
    """SUM(A) = a₁ + … + aₙ

    The numbers are added exactly, and rounded once if any of them is a float.
    """
    exactly = _exact_sum("SUM", values)
    return EMPTY if not values else computed("SUM", int if type(exactly) is int else float, exactly)


@rule("aggregates.avg")
def average(values: list[Value]) -> Value:
    """AVG(A) = float((a₁ + … + aₙ) / n)

    The mean is worked out exactly and then rounded to a float.
    """
    numerator, denominator = _exact_sum("AVG", values).as_integer_ratio()
    divisor = denominator * len(values)
    return computed("AVG", operator.truediv, numerator, divisor) if values else EMPTY


def _exact_sum(what: str, values: list[Value]) -> Cost:
    return sum(exact(number(what, value)) for value in values)


@rule("aggregates.collect")
def collect(values: list[Value]) -> tuple[Value, ...]:
    """COLLECT(A) = [a₁, …, aₙ]    where a₁ ≼ … ≼ aₙ

    COLLECT gives the operands as a sorted list, repeats included.
    """
    return tuple(in_value_order(values, lambda value: value))


@rule("aggregates.group-concat")
def group_concat(values: list[Value]) -> Value:
    """GROUP_CONCAT(A) = text(a₁) · "," · … · "," · text(aₙ)

    The sorted operands are written as one string, with commas between them.
    """
    return ",".join(map(_written, Bag(collect(values)))) if values else EMPTY


def _written(value: Value) -> str:
    if not isinstance(value, Literal):
        raise ill_typed("GROUP_CONCAT", "literals", value)
    return text(value)


AGGREGATES: dict[str, Callable[[list[Value]], Value]] = {
    "count": len,
    "min": extreme(min),
    "max": extreme(max),
    "sum": total,
    "avg": average,
    "collect": collect,
    "group_concat": group_concat,
}
