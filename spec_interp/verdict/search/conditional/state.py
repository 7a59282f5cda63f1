"""What all the parts of a conditional evaluation share."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable
from itertools import accumulate, chain
from typing import Any, TypeVar

from spec_interp.model.result import Result
from spec_interp.model.values import Object, Record, Value, outline, set_of
from spec_interp.rules.context import Choices
from spec_interp.rules.domains import Walk
from spec_interp.rules.paths import Product
from spec_interp.syntax import core
from spec_interp.verdict.comparison.terms import leaves
from spec_interp.verdict.judging import Judge
from spec_interp.verdict.search.cases import Cases, Maybe
from spec_interp.verdict.search.conditions import ALWAYS, NEVER, Condition, both
from spec_interp.verdict.search.reading import readings
from spec_interp.verdict.search.sightings import Sightings

T = TypeVar("T")
K = TypeVar("K")


class State(Cases, Choices):
    def __init__(self, judge: Judge, claimed: Result, width: int) -> None:
        super().__init__(judge.budget, width)
        self.judge, self.claimed = judge, claimed
        self.readings, self.sightings = readings(judge.script), Sightings(judge.final, claimed)
        self.hints: Maybe[tuple[Hashable, Any]] = []  # the place of a question, and an answer
        self.first_walks: dict[tuple[int, str, str], tuple[Product, list[Walk]]] = {}
        self.floats: list[float] = []  # of the result, though no cell may hold them
        self.has_loose_lists = False  # whose order is not worked out

    def walks(self, alpha: core.PathPattern, product: Product, first: list[Walk]) -> list[Walk]:
        """The planner's walks stand in until a binding's alternatives are listed."""
        self.first_walks[alpha.site, first[0].nodes[0], first[0].nodes[-1]] = product, first
        return first

    def merged(self, things: Maybe[T], key: Callable[[T], object]) -> Maybe[T]:
        """Things with one key as one, which is there if any of them is."""
        return [(self.any_of(c for c, _ in same), same[0][1]) for same in by(things, key).values()]

    def distinct(self, values: Maybe[Value]) -> Maybe[Value]:
        """No two equal ones are there together: where they would be, they have met."""
        found: Maybe[Value] = []
        for equal in by(self.merged(values, exact), lambda value: value).values():
            found += self.each([(ALWAYS, equal)], self._met) if equal[1:] else equal
        return found

    def earliest(self, things: Maybe[T], key: Callable[[T], object]) -> Maybe[T]:
        """Each is there only if none before it with the same key is."""
        earlier: dict[object, list[Condition]] = defaultdict(list)
        found = []
        for condition, thing in things:
            found.append((both(condition, self.unless(self.any_of(earlier[key(thing)]))), thing))
            earlier[key(thing)].append(condition)
        return [each for each in found if each[0] != NEVER]

    def first(self, ordered: Maybe[T], k: float, rank: Callable[[T], object]) -> Maybe[T]:
        """The first k of those that are there, by a new choice among those of equal rank."""
        ranks: list[Maybe[T]] = []
        for each in by(ordered, rank).values():
            sure = [c for c, _ in chain(*ranks)]
            if sure.count(ALWAYS) >= k or (k == 1 and self.is_sure(sure)):
                break
            ranks.append(each)
        if len(things := list(chain(*ranks))) <= k:
            return things
        if all(c == ALWAYS for c, _ in things):
            before = things[: -len(ranks[-1])]
            taken = self.subset(len(ranks[-1]), int(k) - len(before))
            return [*before, *zip(taken, (thing for _, thing in ranks[-1]), strict=True)]
        # Spare options are taken where fewer than k things are there.
        spare = 0 if k == 1 and self.is_sure(c for c, _ in things) else int(k)
        taken = self.subset(len(things) + spare, int(k))
        found = list(zip(taken, (thing for _, thing in things), strict=False))
        for each, end in zip(ranks, accumulate(map(len, ranks)), strict=True):
            full = self.any_of(taken[:end]) if k == 1 else self.exactly(taken[:end], int(k))
            for (there, _), chosen in zip(each, taken[end - len(each) : end], strict=True):
                self.laws.append(self.constraint([(chosen, 1), (there, -1)], -1, 0))
                self.laws.append(self.constraint([(there, 1), (chosen, -1), (full, -1)], -2, 0))
        return found

    def present(self, things: Maybe[T]) -> list[T]:
        self.budget.spend(len(things) // 2)
        return [thing for condition, thing in things if self.holds(condition)]

    def is_spelled(self, values: Iterable[Value]) -> bool:
        """Whether the order of these values may hang on how new identifiers are spelled."""
        objects = {o for o in leaves(tuple(values)) if isinstance(o, Object)}
        new = {type(o) for o in objects if not self.judge.existing.has(type(o), o.id)}
        return any(sum(type(o) is kind for o in objects) > 1 for kind in new)

    def _met(self, equal: Maybe[Value]) -> list[Value]:
        return [set_of(there)] if (there := self.present(equal)) else []


def by(things: Iterable[tuple[Condition, T]], key: Callable[[T], K]) -> dict[K, Maybe[T]]:
    classes = defaultdict(list)
    for condition, thing in things:
        classes[key(thing)].append((condition, thing))
    return classes


def exact(value: object) -> Hashable:
    """Finer than equality: 1 is not 1.0 in arithmetic, and equal objects may differ in home."""
    match value:
        case Object():
            return value, outline(value), exact(value.record), *map(id, value.home)
        case Record(labels, values, shape) if not isinstance(values, dict):  # they would ask
            return labels, shape, id(values)
        case Record(labels, values, shape):
            return labels, shape, frozenset(zip(values, map(exact, values.values()), strict=True))
        case tuple():
            return tuple(map(exact, value))
        case frozenset():
            return frozenset(map(exact, value))
    return type(value), getattr(value, "code", value)
