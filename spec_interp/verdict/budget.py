"""The budget of a search, and enumerating alternatives within it."""

from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from itertools import combinations
from math import inf
from typing import TypeVar

from spec_interp.model.deadline import checkpoint

T = TypeVar("T")

BUDGET = 5_000_000


class Undecidable(Exception):
    """Says why no verdict can be given. It is no GCoreError, so that no rule can swallow it."""


class Budget:
    """Steps rather than seconds, so that a verdict is the same on every machine."""

    def __init__(self, steps: int) -> None:
        self._steps = self._left = steps
        self.ran_out = ""  # says so, once it or a share of it has

    def spend(self, steps: int) -> None:
        checkpoint()
        self._left -= steps
        if self._left < 0:
            self.ran_out = f"the search used up its budget of {self._steps:,} steps"
            raise Undecidable(self.ran_out)

    @contextmanager
    def share(self, part: float, most: float = inf) -> Iterator[None]:
        """The block is given up when it has spent that part of what is left, or `most`."""
        kept = self._left - int(min(self._left * part, most))
        self._left -= kept
        with suppress(Undecidable):
            yield
        self._left = kept + max(self._left, 0)


def selections(
    items: Iterable[T], count: int, trait: Callable[[T], Hashable], budget: Budget
) -> Iterator[list[T]]:
    """Each way to take `count` of the items, where items with one trait are as good as each other.

    It reads no further into the items than it must: there may be exponentially many.
    """
    read: list[tuple[T, int]] = []
    numbers: dict[Hashable, int] = {}
    alike: Counter[int] = Counter()
    given: set[tuple[int, ...]] = set()
    for item in items:
        number = numbers.setdefault(trait(item), len(numbers))
        alike[number] += 1
        if alike[number] > count:
            continue
        for earlier in combinations(read, count - 1):
            traits = tuple(sorted([number, *(n for _, n in earlier)]))
            if given:
                budget.spend(count)
            if traits not in given:
                given.add(traits)
                yield [*(other for other, _ in earlier), item]
        read.append((item, number))


def lazy_product(sources: Sequence[Callable[[], Iterator[T]]]) -> Iterator[list[T]]:
    """`itertools.product` without reading ahead. No source may be empty."""
    running = [source() for source in sources]
    current = [next(options) for options in running]
    while True:
        yield list(current)
        for i, options in enumerate(running):
            if (following := next(options, None)) is not None:
                current[i] = following
                break
            running[i] = sources[i]()
            current[i] = next(running[i])
        else:
            return
