"""The generators' only source of chance.

Every choice is a number below some bound, and 0 is always the simplest choice. So a shrinker
that lowers or drops numbers makes graphs and queries smaller, and they stay valid.
"""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import Any, TypeVar

T = TypeVar("T")
Option = tuple[int, Callable[[], T]]  # a weight, which is 0 where it does not apply, and a maker


class Lacking(Exception):
    """A maker needs a feature that is left out, or more room. The nearest choice around it does
    without it."""


@dataclass(frozen=True)
class Dice:
    below: Callable[[int], int]
    # Runs a maker. A shrinker learns from it which numbers belong together.
    part: Callable[[Callable[[], Any]], Any] = lambda make: make()

    def chance(self, percent: int) -> bool:
        return percent > 0 and (percent >= 100 or 0 < self.below(100) <= percent)

    def pick(self, items: Sequence[T]) -> T:
        return items[self.below(len(items))]

    def one_of(self, *options: Option[T]) -> T:
        # Each option comes once before any comes again, so a shrinker soon finds its least number.
        makers = [make for weight, make in options if weight]
        for weight, make in options:
            if weight > 1:
                makers += [make] * (weight - 1)
        made: T = self.part(lambda: self._any(makers))
        return made

    def _any(self, makers: list[Callable[[], T]]) -> T:
        while makers:
            make = self.pick(makers)
            with suppress(Lacking):
                return make()
            makers = [other for other in makers if other is not make]
        raise Lacking

    def some(self, most: int, percent: int, make: Callable[[], T]) -> list[T]:
        """Up to `most` things, each there with that chance."""
        made: list[T] = []
        for _ in range(most):
            with suppress(Lacking):
                made += self.part(lambda: [make()] if self.chance(percent) else [])
        return made

    def several(self, most: int, percent: int, make: Callable[[], T]) -> list[T]:
        """One thing, and some more."""
        return [make(), *self.some(most - 1, percent, make)]

    def subset(self, items: Sequence[T], percent: int) -> list[T]:
        return [item for item in items if self.chance(percent)]

    def maybe(self, percent: int, make: Callable[[], str]) -> str:
        return "".join(self.some(1, percent, make)) if percent else ""
