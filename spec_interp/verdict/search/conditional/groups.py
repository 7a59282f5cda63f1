"""Expressions and aggregates over a group whose bindings are there under conditions."""

from collections import Counter
from collections.abc import Hashable, Sequence
from fractions import Fraction
from functools import partial
from typing import cast

from spec_interp.model.literals import Number
from spec_interp.model.values import EMPTY, Object, Value, order_key, ordered, set_of
from spec_interp.planner.analysis import mentioned
from spec_interp.rules.aggregates import AGGREGATES, collect
from spec_interp.rules.context import Context
from spec_interp.rules.domains import Binding, attempt
from spec_interp.rules.operators import computed
from spec_interp.syntax import core
from spec_interp.verdict.comparison.terms import Blur, leaves
from spec_interp.verdict.scripts import collected
from spec_interp.verdict.search.cases import Maybe
from spec_interp.verdict.search.conditional.state import State, by, exact
from spec_interp.verdict.search.conditions import ALWAYS, NEVER, Unknown, both

UNCLAIMED = cast(Value, object())  # a cell that the claim does not have
_FEW = 3  # members that may or may not be there, whose combinations are simply listed


class Group:
    """Its methods are for use within a case. An empty group is evaluated on `outer`."""

    def __init__(self, s: State, omega: Maybe[Binding], outer: Binding, ctx: Context) -> None:
        self._s, self._omega, self._outer, self._ctx = s, omega, outer, ctx
        self.exists = s.any_of(c for c, _ in omega) if len(omega) != 1 else omega[0][0]

    def totals(self, xi: core.Grouped) -> Binding:
        return {sigma.variable: attempt(self._aggregate, sigma) for sigma in xi.aggregates}

    def value(self, xi: core.Grouped, known: Binding) -> Value:
        meaning, given = self._ctx.meaning(xi.value), {**known, **self.totals(xi)}
        if not (xi.varies and self._s.holds(self.exists)):
            return meaning({**self._outer, **given})
        if len(self._omega) == 1:
            return meaning({**self._omega[0][1], **given})
        return set_of(self._s.present(self._members(xi.value, given, distinct=True)))

    def cell(self, xi: core.Grouped, known: Binding, claimed: Sequence[Value]) -> Value:
        """The value, for a cell of the result that nothing else reads. It might be any of too many
        lists or sets, so the question is only which of the claimed ones it is, if any."""
        s, sigma = self._s, collected(xi)
        if sigma and sigma.operand:
            bag = self._members(sigma.operand, {}, distinct=sigma.distinct)
        elif xi.varies and len(self._omega) > 1 and not xi.aggregates and s.holds(self.exists):
            bag = self._members(xi.value, known, distinct=True)
        else:
            return self.value(xi, known)
        is_few = sum(c != ALWAYS for c, _ in bag) <= _FEW
        if is_few and not (sigma and s.is_spelled(value for _, value in bag)):
            return self.value(xi, known)
        options = s.once((id(bag), xi), lambda: _claimed(s, bag, claimed, is_list=bool(sigma)))
        return next((value for condition, value in options if s.holds(condition)), UNCLAIMED)

    def _members(self, xi: core.Expression, given: Binding, *, distinct: bool) -> Maybe[Value]:
        s, read = self._s, [(x, exact(given[x])) for x in sorted(mentioned(xi)) if x in given]

        def members() -> Maybe[Value]:
            bag = s.each(self._omega, lambda mu: ordered(self._ctx.meaning(xi)({**mu, **given})))
            return s.distinct(bag) if distinct else bag

        return s.once((self, xi, distinct, *read), members)

    def _aggregate(self, sigma: core.Aggregate) -> Value:
        s, name = self._s, sigma.function
        if sigma.operand is None:
            return int(s.sum((c, 1) for c, _ in self._omega))
        bag = s.once((self, sigma), partial(self._operands, sigma, sigma.operand))
        s.budget.spend(len(bag) // 2)
        if name == "count":
            return int(s.sum((c, 1) for c, _ in bag))
        if name in ("min", "max"):
            return next((value for c, value in bag if s.holds(c)), EMPTY)
        if name in ("sum", "avg"):
            return self._sum(name, bag)
        counts = ((same[0][1], s.sum((c, 1) for c, _ in same)) for same in by(bag, exact).values())
        return AGGREGATES[name]([value for value, n in counts for _ in range(int(n))])

    def _operands(self, sigma: core.Aggregate, xi: core.Expression) -> Maybe[Value]:
        """For MIN and MAX, in the order in which they would win."""
        s, name = self._s, sigma.function
        bag = self._members(xi, {}, distinct=sigma.distinct or name in ("min", "max"))
        if sigma in s.judge.spelled and s.is_spelled(value for _, value in bag):
            if name == "collect":
                raise Unknown
            return _spelled_to_win(s, bag, name)
        if name in ("min", "max"):
            return sorted(bag, key=lambda each: order_key(each[1]), reverse=name == "max")
        return bag

    def _sum(self, name: str, bag: Maybe[Value]) -> Value:
        s, numbers = self._s, [(c, value) for c, value in bag if isinstance(value, Number)]
        if s.holds(s.any_of(c for c, value in bag if not isinstance(value, Number))):
            return AGGREGATES[name]([EMPTY])  # it fails, as on any other operand that is no number
        if not s.holds(s.any_of(c for c, _ in numbers)):
            return EMPTY
        total = s.sum((c, int(n) if n == int(n) else Fraction(n)) for c, n in numbers)
        if name == "avg":
            return computed(name, float, Fraction(total, s.sum((c, 1) for c, _ in numbers) or 1))
        is_float = s.holds(s.any_of(c for c, n in numbers if isinstance(n, float)))
        return computed(name, float if is_float else int, total)


def _spelled_to_win(s: State, bag: Maybe[Value], name: str) -> Maybe[Value]:
    """Some spelling of new identifiers may make any of the operands the least, or the greatest."""
    found, mark = s.first(bag, 1, lambda _: 0), "!" if name == "min" else "~"
    s.hints += [(c, (o.id, mark + o.id)) for c, o in found if isinstance(o, Object)]
    return found


def _claimed(s: State, bag: Maybe[Value], cells: Sequence[Value], *, is_list: bool) -> Maybe[Value]:
    """For each of the cells, when the bag has just so many members like each of the cell's."""
    term = s.judge.existing.term
    bag = bag if is_list else s.merged(bag, term)
    s.floats += (floats := [x for x in leaves(tuple(v for _, v in bag)) if type(x) is float])
    blur = Blur(floats, s.judge.tolerance)

    def key(value: Value) -> Hashable:
        return blur.key(term(value))

    alike, found = by(bag, key), Maybe[Value]()
    mixed = any(value != same[0][1] for same in alike.values() for _, value in same)
    s.has_loose_lists |= is_list and (mixed or s.is_spelled(value for _, value in bag))
    for cell in cells:
        s.budget.spend(3)
        if is_list and not isinstance(cell, tuple):
            continue
        members = cell if is_list else {term(m): m for m in ordered(cell)}.values()
        wanted = Counter(map(key, cast(Sequence[Value], members)))
        if wanted.keys() <= alike.keys():
            counts = both(*(s.exactly([c for c, _ in alike[k]], wanted[k]) for k in alike))
            ours = [value for k, n in wanted.items() for _, value in alike[k][:n]]
            found.append((s.single(counts), collect(ours) if is_list else set_of(ours)))
    return [each for each in found if each[0] != NEVER]
