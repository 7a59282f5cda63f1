"""Conforming walks, listed one by one. This shares no code with the verdicts that it tests."""

from collections import defaultdict
from fractions import Fraction
from heapq import heappop, heappush

from spec_interp.model.values import Cost
from spec_interp.rules.domains import Walk
from spec_interp.rules.paths import ACCEPT, START, Product, Vertex, walk_order


class Listing:
    """The walks from one node, each at its least cost; of equal costs, the integer."""

    def __init__(self, product: Product, a: str, effort: int) -> None:
        self.product = product
        self.effort = effort
        self.queue: list[tuple[Cost, bool, Walk, Vertex]] = [(0, False, Walk(0, (a,)), (a, START))]
        self.seen: set[tuple[tuple[str, ...], Vertex]] = set()
        self.found: dict[Vertex, list[Walk]] = defaultdict(list)

    def to(self, b: str, most: Cost) -> list[Walk] | None:
        """Those to b that cost no more than `most`, or None if they take more than the effort."""
        while self.queue and self.queue[0][0] <= most:
            if len(self.seen) >= self.effort:
                return None
            _, _, walk, vertex = heappop(self.queue)
            if (walk.edges, vertex) not in self.seen:
                self.seen.add((walk.edges, vertex))
                self.found[vertex].append(walk)
                for step, onto in self.product.moves(vertex):
                    longer = walk.then(step)
                    heappush(self.queue, (longer.cost, type(longer.cost) is Fraction, longer, onto))
        return sorted((walk for walk in self.found[b, ACCEPT] if walk.cost <= most), key=walk_order)
