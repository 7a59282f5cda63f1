"""Running a small computation under every combination of the choices that it asks about.

That records what each piece of a result depends on. Pieces that ask about different choices are
never multiplied with one another.
"""

from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass, field
from typing import Any, TypeAlias, TypeVar, cast

from spec_interp.model.errors import GCoreError
from spec_interp.rules.domains import attempt
from spec_interp.verdict.budget import Budget
from spec_interp.verdict.search.conditions import (
    ALWAYS,
    NEVER,
    Condition,
    Terms,
    Unknown,
    Variables,
    Weight,
    both,
)

T = TypeVar("T")
U = TypeVar("U")
Maybe: TypeAlias = list[tuple[Condition, T]]  # things, each there under its condition
Stop: TypeAlias = GCoreError | Unknown

_STEPS = 12  # for one case


@dataclass
class _Tree:
    """The cases of one computation: the one at hand, and those that it has split off."""

    case: dict[int, int]
    pending: list[dict[int, int]]
    room: int  # the number of cases after which the rest are left unknown
    asked: set[int] = field(default_factory=set)


class Cases(Variables):
    def __init__(self, budget: Budget, width: int) -> None:
        super().__init__(budget)
        self.width = width
        self.was_narrow = False  # a greater width would leave less unknown
        self.stops: Maybe[Stop] = []  # when the query at hand fails, or cannot be followed
        self.doubts: list[Condition] = []  # when something unknown was stepped over
        self._tree: _Tree | None = None
        self._known: dict[Hashable, tuple[Any, Maybe[Stop]]] = {}

    def cases(self, compute: Callable[[], T], given: Condition = ALWAYS) -> Maybe[T | Stop]:
        """Each outcome of the computation, with the answers to `holds` and `value` behind it."""
        around, found = self._tree, Maybe[T | Stop]()
        self._tree = tree = _Tree({}, [] if given == NEVER else [dict(given)], self.width)
        while tree.pending:
            tree.case = tree.pending.pop()
            self.budget.spend(_STEPS + len(tree.case))
            self.was_narrow |= len(found) > tree.room
            outcome = Unknown() if len(found) > tree.room else _outcome(compute)
            found.append((tuple(sorted(tree.case.items())), outcome))
        self._tree = around
        return found

    def holds(self, condition: Condition) -> bool:
        """In the case at hand. If it may or may not, it does here, and fails in a later case."""
        return all(self._within(x, mask) for x, mask in condition)

    def value(self, x: int) -> int:
        """The number of the option that a variable has in the case at hand."""
        left = self._left(x)
        self._within(x, left & -left)
        return (left & -left).bit_length() - 1

    def sum(self, terms: Terms) -> Weight:
        x, sums = self.total(terms)
        return sums[self.value(x) if sums[1:] else 0]

    def each(self, things: Maybe[T], expand: Callable[[T], Iterable[U]]) -> Maybe[U]:
        """All that each thing gives, in each case. A case that fails gives nothing."""
        found: Maybe[U] = []
        for given, thing in things:
            for case, outcome in self.cases(lambda: list(expand(thing)), given):  # noqa: B023
                if isinstance(outcome, list):
                    found += [(case, each) for each in outcome]
                else:
                    self.stops.append((case, outcome))
        return found

    def where(self, things: Maybe[T], test: Callable[[T], bool]) -> Maybe[T]:
        """Those that pass. A test that is unknown may go either way."""
        found: Maybe[T] = []
        for given, thing in things:
            passing = []
            for case, outcome in self.cases(lambda: test(thing), given):  # noqa: B023
                if isinstance(outcome, GCoreError):
                    self.stops.append((case, outcome))
                elif outcome:
                    passing.append(case if outcome is True else self.perhaps(case))
            found += [(self.any_of(passing), thing)] if passing else []
        return found

    def perhaps(self, case: Condition) -> Condition:
        self.doubts.append(case)
        return both(case, self.subset(2, 1)[0])

    def once(self, key: Hashable, compute: Callable[[], T]) -> T:
        """A computation that several share, such as a subquery. Where it stops, so do they."""
        if key not in self._known:
            around = self._tree, self.stops
            self._tree, self.stops = None, []
            if isinstance(outcome := _outcome(compute), GCoreError | Unknown):
                self.stops.append((ALWAYS, outcome))
            self._known[key] = outcome, self._by_code(self.stops)
            self._tree, self.stops = around
        outcome, stops = self._known[key]
        for condition, stop in stops:
            if condition != ALWAYS and not self._tree:
                self.stops.append((condition, stop))
            elif self.holds(condition):
                raise stop.with_traceback(None)
        return cast(T, outcome)

    def _by_code(self, stops: Maybe[Stop]) -> Maybe[Stop]:
        """The unknown comes first: a failure after it may be due to what it left out."""
        kinds = {getattr(stop, "code", ""): stop for _, stop in stops}
        return [
            (self.any_of(c for c, stop in stops if getattr(stop, "code", "") == code), kinds[code])
            for code in sorted(kinds)
        ]

    def _left(self, x: int) -> int:
        """The options of a variable that the case at hand leaves open."""
        if not (tree := self._tree):
            raise Unknown  # to the planner, which then does without the expression that asked
        return tree.case.get(x) or self.options[x]

    def _within(self, x: int, mask: int) -> bool:
        left, tree = self._left(x), cast(_Tree, self._tree)
        if left & mask in (0, left):
            return left & mask == left
        if x in self.disjuncts and (known := self._follows(self.disjuncts[x])) is not None:
            return bool(mask >> known & 1)
        if x not in tree.asked:  # only the product of several choices counts against the width
            tree.asked.add(x)
            tree.room += left.bit_count()
        tree.pending.append({**tree.case, x: left & ~mask})
        tree.case[x] = left & mask
        return True

    def _follows(self, disjuncts: Iterable[Condition]) -> bool | None:
        """Whether one of them holds, if the case at hand already says."""
        possible = [c for c in disjuncts if all(self._left(x) & mask for x, mask in c)]
        self.budget.spend(len(possible))
        if any(all(not self._left(x) & ~mask for x, mask in c) for c in possible):
            return True
        return None if possible else False


def _outcome(compute: Callable[[], T]) -> T | Stop:
    try:
        return attempt(compute)
    except Unknown as unknown:
        return unknown.with_traceback(None)
