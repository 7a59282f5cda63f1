"""Levels of nesting, as both parsers count and remember them."""

from collections.abc import Callable
from typing import Generic, TypeVar

from spec_interp.model.deadline import checkpoint
from spec_interp.model.errors import GCoreError, Source, Span
from spec_interp.model.limits import Limits

T = TypeVar("T")
M = TypeVar("M")

# The rules that count as a level of nesting. Every recursion of the grammar passes through one.
LEVELS = frozenset({
    "subquery", "scalar", "parentheses", "list", "set", "index", "call", "cast", "case",
    "entries", "regex_group",
})  # fmt: skip


class Levels(Generic[M]):
    """A level is a rule at a place. Each is tried only once, so that time stays linear."""

    def __init__(self, source: Source, limits: Limits) -> None:
        self._source, self._limits = source, limits
        self._open: list[tuple[str, int]] = []
        self.known: dict[tuple[str, int], M] = {}

    # A level is known to be open once it has matched, or once another is tried inside it.

    def enter(self, name: str, at: int) -> None:
        checkpoint()
        if len(self._open) > self._limits.nesting:
            raise self._too_deep(at)
        self._open.append((name, at))

    def leave(self, matched: bool) -> None:
        _, at = self._open.pop()
        if matched and len(self._open) >= self._limits.nesting:
            raise self._too_deep(at)

    def inside_out(self, whole: Callable[[], T], level: Callable[[str, int], M]) -> T:
        """`whole()`, at any depth. If the stack runs out, each level that was open is tried from
        the bottom of the stack, the innermost first, and is known when the next one meets it."""
        while True:
            depth = len(self._open)
            try:
                if not self._open:
                    return whole()
                innermost = self._open.pop()
                self.known[innermost] = level(*innermost)
            except RecursionError:
                if len(self._open) <= depth:
                    raise

    def _too_deep(self, at: int) -> GCoreError:
        return self._limits.exceeded("nesting", Span(self._source, at, at + 1))
