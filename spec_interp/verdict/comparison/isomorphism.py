"""Whether two bags of terms are the same, up to their names and within a tolerance.

Terms, names and sets become the vertices of a coloured graph. Colour refinement pairs most of
them. What is left falls into components, and within one a pair is guessed and refinement resumes.
"""

from collections import defaultdict, deque
from collections.abc import Generator, Hashable, Iterable, Sequence
from itertools import chain
from typing import Any, TypeAlias

from spec_interp.model.literals import Number
from spec_interp.verdict.budget import Budget
from spec_interp.verdict.comparison.refinement import Partition
from spec_interp.verdict.comparison.terms import Blur, Name, Term, close, leaves

# A recursive call is yielded, and its result sent back, so that depth costs no stack.
Task: TypeAlias = Generator[Any, bool, bool]


def isomorphic(
    ours: Sequence[Term], claimed: Sequence[Term], blur: Blur, tolerance: float, budget: Budget
) -> bool:
    """For bags that have the same keys under `blur`. Only wrong guesses cost budget."""
    tasks, result = [_Search(ours, claimed, blur, tolerance, budget).whole()], None
    while tasks:
        try:
            tasks.append(tasks[-1].send(result))  # type: ignore[arg-type]
            result = None
        except StopIteration as done:
            tasks.pop()
            result = done.value
    return bool(result)


class _Search:
    def __init__(
        self,
        ours: Sequence[Term],
        claimed: Sequence[Term],
        blur: Blur,
        tolerance: float,
        budget: Budget,
    ) -> None:
        self._blur, self._tolerance, self._budget = blur, tolerance, budget
        self._colours: list[Hashable] = []
        self._numbers: list[list[Number]] = []
        self._arcs: list[list[tuple[int, int]]] = []
        self._add_side(ours)
        self._border = len(self._colours)
        self._add_side(claimed)

    def _add_side(self, terms: Iterable[Term]) -> None:
        names: dict[Name, int] = {}
        for term in filter(self._is_open, terms):
            self._add_term("term", term, names)

    def _is_open(self, term: Term) -> bool:
        """Whether its key leaves anything to be checked."""
        return any(type(x) is Name or self._blur.range_of(x) is not None for x in leaves(term))

    def _add_term(self, role: str, term: Term, names: dict[Name, int]) -> int:
        v, pending = self._add_vertex((role, self._blur.key(term))), [term]
        for place, part in enumerate(pending, 1):
            if isinstance(part, tuple):
                pending += part
            elif isinstance(part, Name):
                if part not in names:
                    names[part] = self._add_vertex(part.kind.kind)
                self._link(v, place, names[part])
            elif isinstance(part, frozenset):
                for member in sorted(filter(self._is_open, part), key=repr):
                    self._link(v, place, self._add_term("member", member, names))
            elif self._blur.range_of(part) is not None:
                self._numbers[v].append(part)
        return v

    def _add_vertex(self, colour: Hashable) -> int:
        self._colours.append(colour)
        self._numbers.append([])
        self._arcs.append([])
        return len(self._colours) - 1

    def _link(self, v: int, place: int, u: int) -> None:
        self._arcs[v].append((place, u))
        self._arcs[u].append((-place, v))

    def whole(self) -> Task:
        partition = Partition(dict(enumerate(self._colours)), self._arcs, self._border)
        return partition.start() and (yield self._complete(partition))

    def _close(self, v: int, u: int) -> bool:
        pairs = zip(self._numbers[v], self._numbers[u], strict=True)
        return all(close(a, b, self._tolerance) for a, b in pairs)

    def _complete(self, partition: Partition) -> Task:
        """Whether a refined partition holds an isomorphism."""
        if not all(self._close(*sorted(pair)) for pair in partition.classes if len(pair) == 2):
            return False
        alike: dict[Hashable, tuple[list[list[int]], ...]] = defaultdict(lambda: ([], []))
        for part in partition.components():
            colours = tuple(sorted(partition.colour[v] for v in part))
            alike[colours][part[0] >= self._border].append(part)
        for ours, claimed in alike.values():
            if len(ours) != len(claimed) or not (yield self._pair_off(ours, claimed, partition)):
                return False
        return True

    def _pair_off(self, ours: list[list[int]], claimed: list[list[int]], within: Partition) -> Task:
        """A perfect matching of components. Without numbers, matching is an equivalence and the
        first fit will do; with them, an earlier component may have to give up its partner."""

        def numbers(part: list[int]) -> list[tuple[int, list[Number]]]:
            return sorted((within.colour[v], self._numbers[v]) for v in part if self._numbers[v])

        ours, claimed = sorted(ours, key=numbers), sorted(claimed, key=numbers)
        free, inexact = deque(range(len(claimed))), bool(numbers(ours[0]))
        owner: dict[int, int] = {}
        for first in range(len(ours)):
            asked_by: dict[int, tuple[int, int]] = {}
            queue, found = [first], None
            for i in queue:
                for _ in range(len(free)):
                    if (yield self._fits(ours[i], claimed[free[0]], within)):
                        found = free.popleft()
                        break
                    free.rotate(-1)
                if found is not None:
                    break
                for j, other in owner.items() if inexact else ():
                    if other not in asked_by and (yield self._fits(ours[i], claimed[j], within)):
                        self._budget.spend(len(ours[i]))
                        asked_by[other] = i, j
                        queue.append(other)
            if found is None:
                return False
            owner[found] = i
            while i != first:
                i, j = asked_by[i]
                owner[j] = i
        return True

    def _fits(self, ours: list[int], claimed: list[int], within: Partition) -> Task:
        """Whether two components match."""
        if len(ours) == 1:
            fits = self._close(ours[0], claimed[0])
            self._budget.spend(0 if fits else 5)
            return fits
        colours = {v: within.colour[v] for v in chain(ours, claimed)}
        partition = Partition(colours, self._arcs, self._border)
        count = len(partition.classes)
        smallest = min((c for c in partition.classes if len(c) > 2), key=len, default=None)
        if smallest is None:
            guesses: Iterable[list[tuple[int, int]]] = [[]]
        else:
            guesses = self._guesses(*partition.sides(smallest))
        for n, pairs in enumerate(guesses):
            if partition.individualise(pairs) and (yield self._complete(partition)):
                return True
            partition.undo(count)
            self._budget.spend(partition.work if n or not pairs else 0)
            partition.work = 0
        self._budget.spend(len(colours))
        return False

    def _guesses(self, ours: list[int], claimed: list[int]) -> Iterable[list[tuple[int, int]]]:
        """First a whole class at once, which settles cliques and their like; then one vertex
        against each candidate, which misses nothing."""
        ours, claimed = (sorted(side, key=self._numbers.__getitem__) for side in (ours, claimed))
        yield list(zip(ours, claimed, strict=True))
        yield from ([(ours[0], u)] for u in claimed if self._close(ours[0], u))
