"""Putting each item into one of the bins open to it, so that every bin holds a fitting number."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from fractions import Fraction

from spec_interp.verdict.budget import Budget


@dataclass(eq=False)
class Bin:
    low: float | Fraction
    high: float | Fraction


def fill(options: Mapping[int, Iterable[Bin]], budget: Budget) -> dict[int, Bin] | None:
    """By augmenting paths, which never make a bin emptier: so first up to `low`, then `high`."""
    placed: dict[int, Bin] = {}
    held: dict[Bin, dict[int, None]] = defaultdict(dict)

    def place(item: int, has_room: Callable[[Bin], bool], full: set[Bin]) -> None:
        taker: dict[Bin, int] = {}
        for mover in (movers := [item]):
            budget.spend(2)
            for into in options[mover]:
                if into not in taker and into not in full:
                    taker[into] = mover
                    if has_room(into):
                        return shift(into, taker)
                    movers += held[into]
        full.update(taker)

    def shift(into: Bin | None, taker: Mapping[Bin, int]) -> None:
        while into:
            mover = taker[into]
            held[into][mover] = None
            if before := placed.get(mover):
                del held[before][mover]
            placed[mover], into = into, before

    for has_room in lambda b: len(held[b]) < b.low, lambda b: len(held[b]) + 1 <= b.high:
        full: set[Bin] = set()
        for item in [item for item in options if item not in placed]:
            place(item, has_room, full)
    bins = (each for item in options for each in options[item])
    fits = all(each.low <= len(held[each]) <= each.high for each in bins)
    return placed if fits and len(placed) == len(options) else None
