"""Steps over batches of rows, and running them depth first so that few rows are held at once."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import chain, repeat
from operator import itemgetter
from typing import Any, TypeAlias, overload

from spec_interp.model.deadline import checked, checkpoint
from spec_interp.model.limits import Limits
from spec_interp.model.values import EMPTY
from spec_interp.rules.domains import Binding

Row: TypeAlias = tuple[Any, ...]  # values by position; an unbound variable holds the empty set
Batch: TypeAlias = list[Row]
Apply: TypeAlias = Callable[[Batch], Iterable[Batch]]

BATCH = 10_000


@dataclass
class Step:
    """Drops rows, or extends each in any number of ways."""

    text: str
    apply: Apply
    rows: int = 0  # that have come out of it, for `explain`


def run(steps: Sequence[Step], batches: Iterable[Batch], limits: Limits) -> Iterator[Batch]:
    stack, counts = [iter(batches)], [0] * (len(steps) + 1)
    while stack:
        checkpoint()
        done = len(stack) - 1
        if (batch := next(stack[-1], None)) is None:
            stack.pop()
        elif batch:
            counts[done] += len(batch)
            limits.check("bindings", counts[done])
            if done:
                steps[done - 1].rows += len(batch)
            if done == len(steps):
                yield batch
            else:
                stack.append(iter(steps[done].apply(batch)))


def extended(
    rows: Batch, gains: Sequence[Sequence[Row]], limits: Limits, size: int
) -> Iterator[Batch]:
    """Each row with each of its gains, in batches of about that size."""
    total = sum(map(len, gains))
    limits.check("bindings", total)
    if total <= size:
        yield [row + gain for row, each in zip(rows, gains, strict=True) for gain in each]
        return
    batch: Batch = []
    for row, each in zip(rows, gains, strict=True):
        batch += [row + gain for gain in (checked(each) if len(each) > BATCH else each)]
        if len(batch) >= size:
            yield batch
            batch = []
    yield batch


def picking(positions: Sequence[int]) -> Callable[[Batch], Batch]:
    """Rows cut down to these positions."""
    if len(positions) > 1:
        return lambda rows: list(map(itemgetter(*positions), rows))
    if positions:
        return lambda rows: list(zip(map(itemgetter(*positions), rows)))
    return lambda rows: [()] * len(rows)


class Rows(Sequence[Binding]):
    """Bindings kept as one flat list of values; each becomes a dict only while it is read."""

    def __init__(self, names: Sequence[str], batches: Iterable[Batch], *, partial: bool) -> None:
        self._names, self._partial = names, partial
        self._values: list[Any] = []
        self._count = 0
        for batch in batches:
            self._count += len(batch)
            if names:
                self._values += chain.from_iterable(batch)

    def __len__(self) -> int:
        return self._count

    def __iter__(self) -> Iterator[Binding]:
        return checked(self._bindings())

    def _bindings(self) -> Iterator[Binding]:
        names = self._names
        if not names:
            return repeat({}, self._count)
        if len(names) == 1 and not self._partial:
            return ({names[0]: value} for value in self._values)
        rows = zip(*[iter(self._values)] * len(names), strict=True)
        if self._partial:
            return map(self._binding, rows)
        return map(dict, map(zip, repeat(names), rows))

    def _binding(self, row: Iterable[Any]) -> Binding:
        return {x: value for x, value in zip(self._names, row, strict=True) if value != EMPTY}

    @overload
    def __getitem__(self, i: int) -> Binding: ...
    @overload
    def __getitem__(self, i: slice) -> Sequence[Binding]: ...
    def __getitem__(self, i: int | slice) -> Binding | Sequence[Binding]:
        if isinstance(i, slice):
            return list(self)[i]
        start = range(self._count)[i] * len(self._names)
        return self._binding(self._values[start : start + len(self._names)])
