"""Choices as variables, conditions on them, and the constraints that the solver is given.

A variable is a number. A set of its options is a mask: bit i stands for option i.
"""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Sequence
from fractions import Fraction
from math import inf
from typing import NamedTuple, TypeAlias

from spec_interp.verdict.budget import Budget, Undecidable

Condition: TypeAlias = tuple[tuple[int, int], ...]  # each of these variables is within its mask
Weight: TypeAlias = int | Fraction
Terms: TypeAlias = Iterable[tuple[Condition, Weight]]

ALWAYS: Condition = ()
NEVER: Condition = ((0, 0),)
_NO, _YES = 1, 2  # the masks of a variable with two options
_MOST_SUMS = 20_000


class Unknown(Undecidable):
    """A value that the search does not work out. It might be anything, or a failure."""


class Constraint(NamedTuple):
    """The weights that the variables' options carry add up to between `low` and `high`."""

    weights: dict[int, list[tuple[int, Weight]]]  # masks that share out each variable's options
    low: Weight | float
    high: Weight | float


def both(*conditions: Condition) -> Condition:
    masks: dict[int, int] = {}
    for condition in conditions:
        for x, mask in condition:
            masks[x] = masks.get(x, mask) & mask
    return tuple(sorted(masks.items())) if all(masks.values()) else NEVER


class Variables:
    """Each is a free choice, or is defined by constraints from those made before it."""

    def __init__(self, budget: Budget) -> None:
        self.budget = budget
        self.options = [1]  # the mask of all options, for each variable; 0 serves NEVER
        self.laws: list[Constraint] = []  # which every way of choosing keeps
        self.definitions: dict[int, list[Constraint]] = {}
        self.disjuncts: dict[int, Sequence[Condition]] = {}  # of those that mean "one of these"
        self._named: dict[Hashable, int] = {}
        self._sums: dict[Hashable, tuple[int, list[Weight]]] = {}

    def variable(self, size: int) -> int:
        self.options.append(2**size - 1)
        return len(self.options) - 1

    def subset(self, size: int, taken: int) -> list[Condition]:
        """A new choice of `taken` out of `size` things: for each, when it is taken."""
        if taken in (0, size):
            return [ALWAYS if taken else NEVER] * size
        if taken == 1:
            x = self.variable(size)
            return [((x, 1 << n),) for n in range(size)]
        each: list[Condition] = [((self.variable(2), _YES),) for _ in range(size)]
        self.laws.append(self.count(each, taken, taken))
        return each

    def any_of(self, conditions: Iterable[Condition]) -> Condition:
        merged = self._merged(conditions)
        if len(merged) < 2:
            return merged[0] if merged else NEVER
        if (key := frozenset(merged)) not in self._named:
            terms: list[tuple[Condition, Weight]] = [(self.single(c), 1) for c in merged]
            x = self._named[key] = self.variable(2)
            self.disjuncts[x] = merged
            self.definitions[x] = [
                self.constraint([*terms, (((x, _YES),), -1)], 0, inf),
                self.constraint([*terms, (((x, _YES),), -len(terms))], -inf, 0),
            ]
        return ((self._named[key], _YES),)

    def is_sure(self, conditions: Iterable[Condition]) -> bool:
        """Whether it is plain that one of them holds."""
        return self._merged(conditions) == [ALWAYS]

    def unless(self, condition: Condition) -> Condition:
        if len(condition) != 1:
            return self.any_of(self.unless((part,)) for part in condition)
        [(x, mask)] = condition
        return both(((x, self.options[x] & ~mask),)) if mask else ALWAYS

    def total(self, terms: Terms) -> tuple[int, list[Weight]]:
        """A variable for the sum of the weights whose conditions hold, and its options."""
        if (key := tuple(terms)) not in self._sums:
            weights, offset, _ = self.constraint(key, 0, 0)
            sums = {-Fraction(offset) if type(offset) is not int else -offset}
            for each in weights.values():
                self.budget.spend(len(sums) * len(each) // 8)
                if len(sums := {s + weight for s in sums for _, weight in each}) > _MOST_SUMS:
                    raise Unknown
            x, values = self._sums[key] = self.variable(len(sums)), sorted(sums)
            weights[x] = [(1 << n, -value) for n, value in enumerate(values)]
            self.definitions[x] = [Constraint(weights, offset, offset)]
        return self._sums[key]

    def exactly(self, conditions: Sequence[Condition], number: int) -> Condition:
        """That this many of the conditions hold."""
        x, sums = self.total((c, 1) for c in conditions)
        return self._merged([((x, 1 << sums.index(number)),)])[0] if number in sums else NEVER

    def count(self, conditions: Iterable[Condition], low: float, high: float) -> Constraint:
        return self.constraint(((c, 1) for c in conditions), low, high)

    def constraint(self, terms: Terms, low: Weight | float, high: Weight | float) -> Constraint:
        carried: dict[int, dict[int, Weight]] = defaultdict(lambda: defaultdict(int))
        for condition, weight in terms:
            self.budget.spend(2)
            if (single := self.single(condition)) == ALWAYS:
                low, high = low - weight, high - weight
            elif single != NEVER:
                carried[single[0][0]][single[0][1]] += weight
        weights = {x: _shared_out(self.options[x], each) for x, each in carried.items()}
        return Constraint(weights, low, high)

    def single(self, condition: Condition) -> Condition:
        """The same condition, on one variable."""
        return condition if len(condition) < 2 else self.unless(self.unless(condition))

    def _merged(self, conditions: Iterable[Condition]) -> list[Condition]:
        """Those that differ in one variable become one, so that most need no new variable."""
        given = [c for c in dict.fromkeys(conditions) if c != NEVER]
        while ALWAYS not in given:
            before, longest = given, max(map(len, given), default=0)
            for place in range(-1, -1 - min(longest, 4), -1):
                masks: dict[tuple[Condition, int], int] = defaultdict(int)
                for c in given:
                    x, mask = c[place % len(c)] if c else (0, 1)
                    masks[tuple(part for part in c if part[0] != x), x] |= mask
                given = [
                    rest if mask == self.options[x] else both(rest, ((x, mask),))
                    for (rest, x), mask in masks.items()
                ]
            if len(given := list(dict.fromkeys(given))) == len(before) and ALWAYS not in given:
                return given
        return [ALWAYS]


def _shared_out(options: int, carried: dict[int, Weight]) -> list[tuple[int, Weight]]:
    """The options by the sum of the weights of the masks that they are in."""
    by_weight: dict[Weight, int] = {0: options}
    for mask, weight in carried.items():
        alone = by_weight.get(0, 0) & mask == mask
        moved = [(0, mask)] if alone else [(w, m & mask) for w, m in by_weight.items() if m & mask]
        for w, part in moved:
            by_weight[w] &= ~part
        for w, part in moved:
            by_weight[w + weight] = by_weight.get(w + weight, 0) | part
    return [(mask, weight) for weight, mask in by_weight.items() if mask]
