"""Containers that keep the limits, so that a loop over one need not."""

from collections.abc import Callable, Iterator
from heapq import heappop, heappush
from typing import Any, Generic, TypeVar

from spec_interp.model.deadline import checked, checked_sorted, checkpoint, is_short
from spec_interp.model.limits import hold, most_held

K = TypeVar("K")
T = TypeVar("T")


class Bag(list[T]):
    """A list that reaches checkpoints whenever it is read through."""

    __slots__ = ()

    def __iter__(self) -> Iterator[T]:
        return list.__iter__(self) if is_short(self) else checked(list.__iter__(self))

    def sorted(self, key: Callable[[T], Any] | None = None, *, reverse: bool = False) -> "Bag[T]":
        """As the built-in: equal items keep their order, also in reverse."""
        if is_short(self):
            return Bag(sorted(self, key=key, reverse=reverse))  # type: ignore[type-var, arg-type]
        if reverse:
            return Bag(reversed(checked_sorted(reversed(self), key)))
        return Bag(checked_sorted(self, key))


class Queue(Generic[K, T]):
    """A priority queue. A loop over it takes the least entry each time, and may push more."""

    def __init__(self, order: Callable[[K], Any]) -> None:
        self._order, self._most = order, most_held()
        self._heap: list[tuple[Any, K, T]] = []

    def push(self, priority: K, item: T) -> None:
        checkpoint()
        heappush(self._heap, (self._order(priority), priority, item))
        if len(self._heap) > self._most:
            hold(len(self._heap))

    def __iter__(self) -> Iterator[tuple[K, T]]:
        while self._heap:
            checkpoint()
            yield heappop(self._heap)[1:]
