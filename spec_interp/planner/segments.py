"""A PATH view's segments, kept as the rows that matched; a walk is built only when used."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any, TypeAlias

from spec_interp.model.deadline import checked
from spec_interp.planner.indexes import Lazy
from spec_interp.rules.domains import Steps, Walk
from spec_interp.rules.paths import walk_order

Hop: TypeAlias = tuple[Any, str, Any]  # cost, far node, and a token from which to build the walk


class Segments(Mapping[str, Sequence[Walk]]):
    """The matches of a view, as parallel lists. As a mapping it is the rules' `Steps`."""

    def __init__(
        self,
        starts: list[str],
        ends: list[str],
        costs: list[Any],
        tokens: Sequence[Any],
        walk: Callable[[Any], Walk],
    ) -> None:
        self.walk = walk
        self.floats = {kind is not int for kind in set(map(type, costs))}
        self.scale: int = 1
        if True in self.floats:
            self.scale = max(cost.as_integer_ratio()[1] for cost in set(costs))

        def by_end(backward: bool) -> Mapping[str, Sequence[Hop]]:
            near, far = (ends, starts) if backward else (starts, ends)
            at: dict[str, list[Hop]] = defaultdict(list)
            for a, hop in zip(checked(near), zip(costs, far, tokens, strict=True), strict=True):
                at[a].append(hop)
            return at

        self._starts = starts
        self._matches = Lazy(by_end)
        self._walks: Steps = Lazy(lambda a: [walk(hop[2]) for hop in self._first(a, False)])

    @classmethod
    def of(cls, steps: Steps) -> "Segments":
        walks = [walk for each in steps.values() for walk in each]
        starts, ends = [w.nodes[0] for w in walks], [w.nodes[-1] for w in walks]
        return cls(starts, ends, [w.cost for w in walks], walks, lambda walk: walk)

    def matches(self, backward: bool) -> Mapping[str, Sequence[Hop]]:
        """Every match at each node. That will do where only least costs are asked for."""
        return self._matches[backward]

    def chosen(self, backward: bool) -> Mapping[str, Sequence[Hop]]:
        """The view itself: one match for each pair of nodes."""
        return Lazy(lambda a: self._first(a, backward))

    def _first(self, a: str, backward: bool) -> list[Hop]:
        best: dict[str, Hop] = {}
        for hop in checked(self._matches[backward][a]):
            if (rival := best.setdefault(hop[1], hop)) is not hop:
                best[hop[1]] = min(rival, hop, key=lambda h: walk_order(self.walk(h[2])))
        return list(best.values())

    def __getitem__(self, a: str) -> Sequence[Walk]:
        return self._walks[a]

    def __iter__(self) -> Iterator[str]:
        return iter(dict.fromkeys(self._starts))

    def __len__(self) -> int:
        return len(set(self._starts))
