"""Picking one bag of rows from each of several sources, so that together they make a claim."""

from collections import Counter
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from spec_interp.verdict.budget import Budget

Bag = Counter[Hashable]


class Yield(NamedTuple):
    """The rows that a source gives under some choices."""

    rows: Bag
    choices: Any


class Impossible(Exception):
    def __init__(self, missing: Sequence[Hashable], unexpected: Sequence[Hashable]) -> None:
        self.missing, self.unexpected = missing, unexpected


@dataclass(frozen=True)
class Covering:
    claimed: Bag
    distinct: bool  # a row may be given more often than it is claimed
    cut: bool  # a row may be given and not claimed at all
    budget: Budget

    def solve(self, sources: Sequence[Iterator[Yield]]) -> list[Yield]:
        """Raises Impossible. The first fit mostly does; only if not is every option read."""
        read: list[list[Yield]] = [[] for _ in sources]
        left, picked = self.claimed.copy(), []
        for source, options in zip(sources, read, strict=True):
            if found := self._first_fit(source, options, left, source is sources[-1]):
                picked.append(found)
                for row, count in found.rows.items():
                    left[row] -= count
                    if left[row] <= 0:
                        del left[row]
            elif not any(self._fits(option.rows, self.claimed) for option in options):
                given = options[0].rows if options else Bag()
                raise Impossible(list(given - self.claimed), list(left) * (len(sources) == 1))
        if len(picked) == len(sources) and not left:
            return picked
        every = [[*options, *source] for source, options in zip(sources, read, strict=True)]
        if found_all := self._search(every):
            return found_all
        possible = {row for options in every for option in options for row in option.rows}
        raise Impossible([], [row for row in self.claimed if row not in possible] or list(left))

    def _fits(self, rows: Bag, left: Bag) -> bool:
        if self.cut or self.distinct:
            return self.cut or all(row in self.claimed for row in rows)
        return all(count <= left[row] for row, count in rows.items())

    def _first_fit(
        self, source: Iterator[Yield], read: list[Yield], left: Bag, is_last: bool
    ) -> Yield | None:
        """An option that adds a row is worth looking for if no later source can, or if all fit."""
        fallback = None
        for option in source:
            read.append(option)
            if self._fits(option.rows, left):
                helps = not left or any(row in left for row in option.rows)
                if helps or not (is_last or self.cut or self.distinct):
                    return option
                fallback = fallback or option
        return fallback

    def _search(self, every: list[list[Yield]]) -> list[Yield] | None:
        """Depth first, the sources with the fewest options first."""
        fitting = []
        for options in every:
            good = (option for option in options if self._fits(option.rows, self.claimed))
            fitting.append(list({frozenset(o.rows.items()): o for o in good}.values()))
        fitting.sort(key=len)
        # What the sources from each one on can give at most.
        most = [Bag()]
        for options in reversed(fitting):
            self.budget.spend(len(most[-1]))
            greatest = Bag()
            for option in options:
                greatest |= option.rows
            most.append(most[-1] + (greatest & self.claimed))
        tried = set()
        pending: list[tuple[Bag, list[Yield]]] = [(self.claimed, [])]
        while pending:
            left, picked = pending.pop()
            self.budget.spend(5 + 2 * len(left))
            state = len(picked), frozenset(left.items())
            if state in tried or not left <= most[-1 - len(picked)]:
                continue
            if len(picked) == len(fitting):
                return picked
            tried.add(state)
            for option in fitting[len(picked)]:
                if self._fits(option.rows, left):
                    pending.append((left - option.rows, [*picked, option]))
        return None
