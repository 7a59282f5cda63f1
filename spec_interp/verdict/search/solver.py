"""Finding options for the variables that meet all constraints, or showing that there are none.

Options that a constraint rules out are dropped first. What is left falls into independent parts.
A part is a matching, where that is all it asks for; any other is searched depth first.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from spec_interp.verdict.search.conditions import Constraint, Variables, Weight
from spec_interp.verdict.search.matching import Bin, fill


class _Open(NamedTuple):
    """A constraint that may still be broken: the least and the greatest sum that it can have."""

    least: Weight
    most: Weight
    spans: list[tuple[int, Weight, Weight]]  # its undecided variables, and the same of each


def solve(variables: Variables, required: Iterable[Constraint]) -> list[int] | None:
    """For each variable, the mask of one option."""
    return _Solver(variables, [*variables.laws, *required]).solution()


class _Solver:
    def __init__(self, variables: Variables, required: list[Constraint]) -> None:
        self._variables, self._left = variables, list(variables.options)
        self._constraints = list(required)
        self._on: dict[int, list[int]] = defaultdict(list)
        self._defined: dict[int, int] = {}  # by a definition's number, its variable
        for n, constraint in enumerate(self._constraints):  # it grows by the definitions needed
            for x in constraint.weights:
                for definition in () if x in self._on else variables.definitions.get(x, ()):
                    self._defined[len(self._constraints)] = x
                    self._constraints.append(definition)
                self._on[x].append(n)
        self._open: list[_Open | None] = [None] * len(self._constraints)
        self._conflicts = [1] * len(self._constraints)
        self._trail: list[tuple[list, int, object]] = []  # type: ignore[type-arg]

    def solution(self) -> list[int] | None:
        if not self._propagate(range(len(self._constraints))):
            return None
        for part in sorted(self._parts(), key=len):
            if not (self._search(part) if (matched := self._match(part)) is None else matched):
                return None
        for x in range(len(self._left)):
            for definition in self._variables.definitions.get(x, ()):
                for y, mask in self._narrowed(definition, self._bounds(definition)):
                    self._left[y] = mask
            self._left[x] &= -self._left[x]
        return self._left

    def _bounds(self, constraint: Constraint) -> _Open:
        least: Weight = 0
        most: Weight = 0
        spans = []
        self._variables.budget.spend(1 + len(constraint.weights) // 2)
        for x, shares in constraint.weights.items():
            left = self._left[x]
            weights = [weight for mask, weight in shares if mask & left]
            low, high = min(weights), max(weights)
            least, most = least + low, most + high
            if low != high:
                spans.append((x, low, high))
        return _Open(least, most, spans)

    def _narrowed(self, constraint: Constraint, bounds: _Open) -> Iterator[tuple[int, int]]:
        """The variables that have an option with which the sum cannot be right, less those."""
        above, below = constraint.high - bounds.least, bounds.most - constraint.low
        for x, low, high in bounds.spans:
            if high - low > above or high - low > below:
                fitting = (m for m, w in constraint.weights[x] if high - below <= w <= low + above)
                yield x, self._left[x] & sum(fitting)

    def _propagate(self, changed: Iterable[int]) -> bool:
        pending = dict.fromkeys(changed)
        while pending:
            batch, pending = pending, {}
            for n in batch:
                pending.pop(n, None)
                _, low, high = constraint = self._constraints[n]
                bounds = self._bounds(constraint)
                narrowed = list(self._narrowed(constraint, bounds))
                if bounds.least > high or bounds.most < low or not all(m for _, m in narrowed):
                    self._conflicts[n] += 1
                    return False
                self._trail.append((self._open, n, self._open[n]))
                self._open[n] = None if low <= bounds.least and bounds.most <= high else bounds
                for x, mask in narrowed:
                    pending.update(dict.fromkeys(self._set(x, mask)))
        return True

    def _set(self, x: int, mask: int) -> list[int]:
        self._trail.append((self._left, x, self._left[x]))
        self._left[x] = mask
        return self._on[x]

    def _undo(self, length: int) -> None:
        while len(self._trail) > length:
            store, place, before = self._trail.pop()
            store[place] = before

    def _parts(self) -> Iterator[dict[int, _Open]]:
        """The open constraints, split so that no two parts share an undecided variable."""
        unseen = {n: bounds for n, bounds in enumerate(self._open) if bounds}
        on = defaultdict(list)
        for n, bounds in unseen.items():
            for x, _, _ in bounds.spans:
                on[x].append(n)
        while unseen:
            part = [unseen.popitem()]
            for _, bounds in part:
                near = (n for x, _, _ in bounds.spans for n in on.pop(x, ()))
                part += [(n, unseen.pop(n)) for n in near if n in unseen]
            yield dict(sorted(part))

    def _match(self, part: dict[int, _Open]) -> bool | None:
        """None unless each constraint only counts, and no option is counted by two."""
        bins: dict[tuple[tuple[int, int], ...], Bin] = {}
        for n, (least, _, spans) in part.items():
            weights, low, high = self._constraints[n]
            shares = [
                (x, m & self._left[x], w - base) for x, base, _ in spans for m, w in weights[x]
            ]
            if any(mask and weight not in (0, 1) for _, mask, weight in shares):
                return None
            counted = tuple(sorted((x, mask) for x, mask, weight in shares if mask and weight))
            same = bins.get(counted, Bin(0, len(spans)))
            bins[counted] = Bin(max(same.low, low - least), min(same.high, high - least))
        rest, elsewhere = dict[int, int](), Bin(0, len(self._left))
        options: dict[int, dict[Bin, int]] = defaultdict(dict)
        for counted, each in bins.items():
            for x, mask in counted:
                if rest.setdefault(x, self._left[x]) & mask != mask:
                    return None
                rest[x], options[x][each] = rest[x] & ~mask, mask
        for x in (x for x in rest if rest[x]):
            options[x][elsewhere] = rest[x]
        placed = fill(options, self._variables.budget)
        for x, each in (placed or {}).items():
            self._left[x] = options[x][each]
        return placed is not None

    def _search(self, part: Iterable[int]) -> bool:
        """The constraint with the most conflicts and the fewest variables goes first. After ever
        more conflicts the search starts again, since those counts then know better."""
        untried: list[tuple[int, int, int]] = []
        conflicts, patience = 0, 20
        while still := [(n, bounds) for n in part if (bounds := self._open[n])]:
            self._variables.budget.spend(len(still) // 3)
            n, bounds = min(still, key=self._urgency)
            x, mask = self._guess(self._constraints[n], bounds)
            untried.append((len(self._trail), x, self._left[x] & ~mask))
            while not self._propagate(self._set(x, mask)):
                if not untried:
                    return False
                length, x, mask = untried.pop()
                self._undo(length)
                conflicts += 1
            if conflicts > patience and untried:
                self._undo(untried[0][0])
                untried, conflicts, patience = [], 0, patience * 2
        return True

    def _urgency(self, entry: tuple[int, _Open]) -> tuple[bool, float]:
        """A definition asks nothing of its own while its variable may still be anything."""
        n, bounds = entry
        x = self._defined.get(n, 0)
        idle = bool(x) and self._left[x] == self._variables.options[x]
        return idle, len(bounds.spans) / self._conflicts[n]

    def _guess(self, constraint: Constraint, bounds: _Open) -> tuple[int, int]:
        """A variable's heaviest or lightest options, whichever keeps the sum further from harm."""
        x, low, high = bounds.spans[0]
        up = constraint.low - bounds.least >= bounds.most - constraint.high
        wanted = high if up else low
        return x, self._left[x] & sum(m for m, weight in constraint.weights[x] if weight == wanted)
