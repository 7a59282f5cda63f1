"""Guessing why an engine refuses queries, from those that it answered and those that it did not."""

from collections import defaultdict
from collections.abc import Iterable
from functools import reduce
from itertools import combinations
from operator import or_

from spec_interp.generators.features.levels import FEATURES
from spec_interp.oracle.traits import IN_DATA, Traits

# A cause is one trait, or two that are refused only together. Of the many pairs some fit by chance,
# so a pair needs more evidence.
_EVIDENCE = {1: 3, 2: 6}
# An answer speaks against a cause, but does not rule it out: an engine may refuse a construct only
# when some binding gets as far as that.
_AGAINST = 2


class Evidence:
    """Sets of queries are kept as the bits of an integer."""

    def __init__(self) -> None:
        self._having = defaultdict[str, int](int)
        self._answered = self._refused = 0

    def add(self, traits: Traits, *, refused: bool) -> None:
        bit = (self._answered | self._refused) + 1
        for trait in traits:
            self._having[trait] |= bit
        if refused:
            self._refused |= bit
        else:
            self._answered |= bit

    def causes(self) -> tuple[Traits, ...]:
        """A few that explain most refusals, by greedy set cover."""
        having = self._having
        suspects = sorted((t for t in having if having[t] & self._refused), key=_plainness)
        pairs = combinations((t for t in suspects if _plainness(t)[0] < 3), 2)
        candidates = {frozenset([t]): having[t] for t in suspects}
        candidates |= {frozenset([a, b]): having[a] & having[b] for a, b in pairs}
        chosen: dict[Traits, int] = {}

        def weight(cause: Traits, queries: int, explained: int) -> int:
            support = (queries & self._refused & ~explained).bit_count()
            against = _AGAINST * (queries & self._answered).bit_count()
            return support - against - _EVIDENCE[len(cause)]

        while True:
            explained = _union(chosen.values())
            weights = {c: w for c, q in candidates.items() if (w := weight(c, q, explained)) >= 0}
            if not weights:
                break
            best = max(weights, key=weights.__getitem__)
            chosen[best] = candidates[best]
            candidates = {cause: candidates[cause] for cause in weights}
        # An early choice may only have stood in for several later ones, as length does.
        for cause in sorted(chosen, key=lambda cause: max(map(_plainness, cause)), reverse=True):
            queries = chosen.pop(cause)
            if weight(cause, queries, _union(chosen.values())) >= 0:
                chosen[cause] = queries
        return tuple(sorted(chosen, key=sorted))


def _union(sets: Iterable[int]) -> int:
    return reduce(or_, sets, 0)


def _plainness(trait: str) -> tuple[int, str]:
    """Of causes that fit equally well, the first is taken: a feature, data, a word, the rest."""
    sorts = trait in FEATURES, trait.startswith(IN_DATA), trait[0] == "`" and " " not in trait, True
    return sorts.index(True), trait
