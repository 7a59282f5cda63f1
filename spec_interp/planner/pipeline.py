"""Steps over batches of rows, and running them depth first so that few rows are held at once."""

from collections import Counter
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import chain, repeat
from typing import Any, TypeAlias, overload

from spec_interp.model.deadline import checked, checkpoint
from spec_interp.model.limits import Limits
from spec_interp.model.progress import note_rows
from spec_interp.model.values import EMPTY
from spec_interp.planner.frames import Column, Frame, flat
from spec_interp.rules.domains import Binding

Row: TypeAlias = tuple[Any, ...]  # values by position; an unbound variable holds the empty set
Batch: TypeAlias = list[Row]
Apply: TypeAlias = Callable[[Frame], Iterable[Frame]]


@dataclass
class Step:
    """Drops rows, weighs them, or extends each in any number of ways.

    One without `apply` is only a line of `explain`, for work that is done elsewhere.
    """

    text: str
    apply: Apply = field(default=lambda frame: [frame])
    inner: Sequence["Step"] = ()  # the steps that it runs for its own ends
    rows: int = 0  # that have come out of it, for `explain`


def run(steps: Sequence[Step], start: Iterable[Frame], limits: Limits) -> Iterator[Frame]:
    stack, counts = [iter(start)], [0] * (len(steps) + 1)
    while stack:
        checkpoint()
        done = len(stack) - 1
        if (frame := next(stack[-1], None)) is None:
            stack.pop()
        elif frame.size:
            counts[done] += frame.size
            if counts[done] > limits.bindings:
                raise limits.exceeded("bindings")
            if done:
                steps[done - 1].rows += frame.size
                note_rows(steps[done - 1].text, steps[done - 1].rows)
            if done == len(steps):
                yield frame
            else:
                stack.append(iter(steps[done].apply(frame)))


def extended(
    frame: Frame,
    gains: Mapping[str, Sequence[Collection[Any]]],
    limits: Limits,
    size: int,
    joined: Callable[[str, slice], Column] | None = None,
) -> Iterator[Frame]:
    """Each row with each of its gains, given by variable, in frames of up to that size.

    `joined` may have a better way to put a variable's gains for some rows end to end.
    """
    counts = list(map(len, next(iter(gains.values()))))
    limits.check("bindings", sum(counts))
    for part, span in frame.spans(counts, size):
        columns = {x: joined(x, span) if joined else _joined(gains[x][span]) for x in gains}
        yield from part.plus(columns).pieces(size)


def _joined(gains: Sequence[Collection[Any]]) -> Column:
    return gains[0] if len(gains) == 1 and isinstance(gains[0], list) else flat(gains)


def add_up(totals: list[int] | dict[Any, int], keys: Column, weights: list[int] | None) -> None:
    """Adds each row's weight to the total under its key."""
    for key, n in Counter(keys).items() if weights is None else zip(keys, weights, strict=True):
        totals[key] += n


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
