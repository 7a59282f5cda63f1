"""How a claimed graph or table differs from the result of one evaluation."""

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import islice

from spec_interp.model.errors import counted
from spec_interp.model.graph import Graph
from spec_interp.model.table import Table
from spec_interp.model.values import EMPTY, Edge, Node, Object, Path, Record
from spec_interp.verdict.budget import Budget, lazy_product, selections
from spec_interp.verdict.comparison import wording
from spec_interp.verdict.comparison.isomorphism import isomorphic
from spec_interp.verdict.comparison.ranking import Tie
from spec_interp.verdict.comparison.terms import Blur, Entry, Existing, Name, Term, leaves


@dataclass(frozen=True)
class Comparison:
    """Each method gives the lines of a difference, or none if there is none."""

    existing: Existing
    tolerance: float
    budget: Budget
    typed: bool = False  # 1 is not 1.0

    def graphs(self, ours: Graph, claimed: Graph) -> list[str]:
        entries = list(self._unsettled(ours, claimed)), list(self._unsettled(claimed, ours))
        left, right = ([self.existing.fact(*entry) for entry in side] for side in entries)
        blur = self._blur(left)
        keys = [blur.key(term) for term in left], [blur.key(term) for term in right]
        missing = [entries[0][i] for i in surplus(keys[0], keys[1])]
        extra = [entries[1][i] for i in surplus(keys[1], keys[0])]
        if missing or extra:
            return self._object_differences(missing, extra, blur)
        return [] if self._same(left, right, blur) else [self._subtle(left)]

    def tables(self, ours: Sequence[Tie], claimed: Table) -> list[str]:
        """Columns go by position; their names are not looked at."""
        ties = [tie for tie in ours if tie.taken]
        places = [n for n, tie in enumerate(ties) for _ in range(tie.taken)]
        if len(places) != len(claimed.cells):
            sizes = counted(len(places), "row"), len(claimed.cells)
            return [f"expected {sizes[0]}, found {sizes[1]:,}", *self._rows(ours, claimed)]
        term = self.existing.term
        left = [(str(n), term(row.cells)) for n, tie in enumerate(ties) for row in tie.rows]
        right = [(str(n), term(cells)) for n, cells in zip(places, claimed.cells, strict=True)]
        blur = self._blur(left)
        keys = [blur.key(term) for term in left], [blur.key(term) for term in right]
        if misplaced := surplus(keys[1], keys[0]):
            heading = f"row {misplaced[0] + 1} is out of order:"
            return self._rows(ours, claimed) or wording.rows(heading, [claimed.cells[misplaced[0]]])
        for window in self._windows(left, *keys):
            if self._same(window, right, blur):
                return []
            self.budget.spend(20 * len(window) if len(window) < len(left) else 0)
        return [self._subtle(left)]

    def _windows(
        self, terms: list[Term], keys: list[Hashable], claimed: list[Hashable]
    ) -> Iterator[list[Term]]:
        """The ways to take as many rows of each key as are claimed."""
        if len(keys) == len(claimed):
            return iter([terms])
        alike = defaultdict(list)
        for key, term in zip(keys, terms, strict=True):
            alike[key].append(term)
        counts = Counter(claimed).items()
        ways = [partial(selections, alike[key], n, lambda t: t, self.budget) for key, n in counts]
        return ([term for part in parts for term in part] for parts in lazy_product(ways))

    def _blur(self, ours: list[Term]) -> Blur:
        floats = (x for x in leaves(tuple(ours)) if type(x) is float)
        return Blur(floats, self.tolerance, typed=self.typed)

    def _same(self, ours: list[Term], claimed: list[Term], blur: Blur) -> bool:
        # Floats that are all near one another tell more when taken exactly, as they mostly are.
        if self.tolerance and any(type(x) is float for x in leaves(tuple(ours))):
            exact = replace(self, tolerance=0)
            sharp = exact._blur([])
            alike = Counter(map(sharp.key, ours)) == Counter(map(sharp.key, claimed))
            if alike and exact._same(ours, claimed, sharp):
                return True
        return isomorphic(ours, claimed, blur, self.tolerance, self.budget)

    def _unsettled(self, graph: Graph, other: Graph) -> Iterator[Entry]:
        """All but the existing objects that the other graph has just so."""
        for kind in Node, Edge, Path:
            others = other.of(kind)
            for id, record in sorted(graph.of(kind).items()):
                same = not self.typed and others.get(id) == record
                if not (same and self.existing.has(kind, id)):
                    yield kind, id, record

    def _rows(self, ours: Sequence[Tie], claimed: Table) -> list[str]:
        """Those that are missing or unexpected, in whatever order they are."""
        ties = sorted(ours, key=lambda tie: tie.taken < len(tie.rows))
        possible = [row.cells for tie in ties if tie.taken for row in tie.rows]
        required = sum(tie.taken for tie in ties if tie.taken == len(tie.rows))
        terms = [self.existing.term(cells) for cells in possible]
        key = self._blur(terms).key
        left, right = list(map(key, terms)), [key(self.existing.term(c)) for c in claimed.cells]
        missing = [possible[i] for i in surplus(left[:required], right)]
        extra = [claimed.cells[i] for i in surplus(right, left)]
        return [*wording.rows("missing row", missing), *wording.rows("unexpected row", extra)]

    def _object_differences(
        self, missing: list[Entry], extra: list[Entry], blur: Blur
    ) -> list[str]:
        claimed = {(kind, id): r for kind, id, r in extra if self.existing.has(kind, id)}
        changed = {(kind, id): r for kind, id, r in missing if (kind, id) in claimed}
        changes = (_change(*o, record, claimed[o], blur) for o, record in changed.items())
        return [
            *wording.first_few(list(islice(changes, 10)), len(changed)),
            *wording.objects("missing", [o for o in missing if o[:2] not in changed]),
            *wording.objects("unexpected", [o for o in extra if o[:2] not in changed]),
        ]

    def _subtle(self, ours: list[Term]) -> str:
        parts = list(leaves(tuple(ours)))
        numbers = f"a number is off by more than the tolerance of {self.tolerance:g}"
        if not any(type(x) is Name for x in parts):
            return numbers
        shape = "no renaming of the new objects fits: they are shared or connected differently"
        return f"{shape}, or {numbers}" if any(type(x) is float for x in parts) else shape


def surplus(keys: Sequence[Hashable], others: Sequence[Hashable]) -> list[int]:
    """The places of the keys that find no partner among the others."""
    left = Counter(others)
    places = []
    for i, key in enumerate(keys):
        left[key] -= 1
        places += [i] if left[key] < 0 else []
    return places


def _change(kind: type[Object], id: str, ours: Record, claimed: Record, blur: Blur) -> str:
    """Only the fields in which two records of one object differ."""
    keys = ours.values.keys() | claimed.values.keys()
    differing = {
        k for k in keys if len({blur.key(r.values.get(k, EMPTY)) for r in (ours, claimed)}) > 1
    }
    left, right = (
        wording.fields(
            kind, id, r._replace(values={k: r.values[k] for k in differing & r.values.keys()})
        )
        for r in (ours, claimed)
    )
    expected, found = (
        wording.short(
            {
                name: value
                for name, value in a.items()
                if b.get(name) != value or name == "properties"
            }
        )
        for a, b in ((left, right), (right, left))
    )
    return f"{kind.kind} {wording.short(id)}: expected {expected}, found {found}"
