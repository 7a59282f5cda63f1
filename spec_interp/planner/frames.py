"""A batch of rows, kept as a list for each variable."""

from __future__ import annotations

from bisect import bisect_right
from collections import deque
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Sequence
from itertools import accumulate, chain, compress, repeat
from operator import mul
from typing import Any, TypeAlias

from spec_interp.model.deadline import checkpoint
from spec_interp.model.values import EMPTY

Column: TypeAlias = list[Any]  # never changed once it is in a frame
Carry: TypeAlias = Callable[[Column], Column]


class Indexed(list[Any]):
    """A column of objects from an index, which also keeps what `Frame.read` makes of them."""

    __slots__ = ("read",)

    def __init__(self, objects: Iterable[Any], read: Callable[[Hashable, Carry], Column]) -> None:
        super().__init__(objects)
        self.read = read


class Frame:
    """A row stands for as many matches as its weight, or for one if there are no weights.

    A frame that is made from another carries a column over only when it is read, so a variable
    costs nothing after its last use. One that no frame has is unbound, and holds the empty set.
    """

    __slots__ = ("_carry", "_known", "_own", "_parent", "size", "weights")

    def __init__(
        self,
        size: int,
        columns: Mapping[str, Column],
        weights: list[int] | None = None,
        parent: Frame | None = None,
        carry: Carry | None = None,
    ) -> None:
        self.size, self.weights = size, weights
        self._own, self._parent, self._carry = columns, parent, carry
        self._known: dict[Hashable, Column] = {}

    def __getitem__(self, x: str) -> Column:
        return self._own[x] if x in self._own else self.read(x, None, None)

    def read(self, x: str, name: Hashable, compute: Carry | None) -> Column:
        """What `compute` makes of each value of x, worked out once, where the rows are fewest.

        The name must stand for that function in every query: a string for that property.
        """
        frame, below = self, []
        label = x, name
        while label not in frame._known and x not in frame._own and frame._parent:
            below.append(frame)
            frame = frame._parent
        if (column := frame._known.get(label)) is None:
            if compute:
                line = [*below, frame]
                frame = min(reversed(line), key=_size)
                below = line[: line.index(frame)]
                values = frame[x]
                column = values.read(name, compute) if type(values) is Indexed else compute(values)
            else:
                column = frame._own[x] if x in frame._own else [EMPTY] * frame.size
            frame._known[label] = column
        for frame in reversed(below):
            column = frame._known[label] = frame._carry(column) if frame._carry else column
        return column

    def ids(self, x: str) -> list[str]:
        """Of a variable that holds an object in every row."""
        return self.read(x, id, _ids)

    def rows(self, names: Sequence[str]) -> list[tuple[Any, ...]]:
        return _tuples([self[x] for x in names], self.size)

    @property
    def matches(self) -> int:
        return self.size if self.weights is None else sum(self.weights)

    def plus(self, columns: Mapping[str, Column]) -> Frame:
        return Frame(self.size, columns, self.weights, self)

    def weighed(self, weights: list[int] | None) -> Frame:
        return Frame(self.size, {}, weights, self)

    def where(self, mask: Sequence[int]) -> Frame:
        """The rows for which the mask holds True or 1."""
        if (size := sum(mask)) == self.size:
            return self
        if 4 * size < self.size:
            return self.take(list(compress(range(self.size), mask)))
        return self._child(size, lambda column: list(compress(column, mask)))

    def take(self, positions: Sequence[int]) -> Frame:
        return self._child(len(positions), lambda column: [column[i] for i in positions])

    def cut(self, start: int, stop: int) -> Frame:
        if start == 0 and stop >= self.size:
            return self
        return self._child(min(stop, self.size) - start, lambda column: column[start:stop])

    def pieces(self, size: int) -> Iterator[Frame]:
        return (self.cut(start, start + size) for start in range(0, self.size, size))

    def times(self, counts: list[int]) -> Frame:
        """Each row with its weight multiplied by its count."""
        if max(counts) <= 1:
            return self.where(counts)
        weighed = self.weighed(list(map(mul, self.weights, counts)) if self.weights else counts)
        return weighed if all(counts) else weighed.where(list(map(bool, counts)))

    def repeated(self, counts: list[int]) -> Frame:
        if max(counts, default=0) <= 1:
            return self.where(counts)
        return self._child(sum(counts), lambda column: flat(map(repeat, column, counts)))

    def spans(self, counts: list[int], size: int) -> Iterator[tuple[Frame, slice]]:
        """The rows, each as often as its count, in frames of about that size."""
        if sum(counts) <= size:
            yield self.repeated(counts), slice(None)
            return
        ends, start = list(accumulate(counts, initial=0)), 0
        while start < self.size:
            stop = max(start + 1, bisect_right(ends, ends[start] + size) - 1)
            yield self.cut(start, stop).repeated(counts[start:stop]), slice(start, stop)
            start = stop

    def listed(self, size: int) -> Iterator[Frame]:
        """A row for each match, in frames of about that size."""
        if self.weights is None:
            yield self
        else:
            yield from (frame for frame, _ in self.weighed(None).spans(self.weights, size))

    def _child(self, size: int, carry: Carry) -> Frame:
        checkpoint()
        return Frame(size, {}, self.weights and carry(self.weights), self, carry)


def _size(frame: Frame) -> int:
    return frame.size


def _ids(objects: Column) -> Column:
    return [o.id for o in objects]


def flat(parts: Iterable[Iterable[Any]]) -> Column:
    return list(chain.from_iterable(parts))


def each(function: Callable[..., object], *columns: Iterable[Any]) -> None:
    """A loop that runs in C."""
    deque(map(function, *columns), 0)


def zipped(columns: Sequence[Column], size: int) -> Column:
    """One hashable key for each row."""
    return columns[0] if len(columns) == 1 else _tuples(columns, size)


def _tuples(columns: Sequence[Column], size: int) -> list[tuple[Any, ...]]:
    return list(zip(*columns, strict=True)) if columns else [()] * size


def places(keys: Column) -> dict[Any, int]:
    """For each distinct key, a position that has it."""
    return dict(zip(keys, range(len(keys)), strict=True))
