"""Other ways to choose, found by listing walks: they share no code with the verdict's search."""

import random

from campaigns.listing import Listing
from spec_interp.rules.context import Choices


def listed(product, a, b, most, effort=20_000):
    """Every conforming walk from a to b that costs no more than `most`, at its least cost."""
    return Listing(product, a, effort).to(b, most)


class Contrary(Choices):
    """Breaks every tie the other way, and spells new identifiers its own way."""

    def walks(self, alpha, product, first):
        last = first[-1]
        every = listed(product, last.nodes[0], last.nodes[-1], last.cost) or first
        return sorted(every, key=lambda walk: -walk.cost)[::-1][: alpha.k]

    def segment(self, view, graph, ordered):
        return [walk for walk in ordered if walk.cost == ordered[0].cost][-1]

    def order(self, query, outer, ordered):
        places = {}
        for row in ordered:
            places.setdefault(row.keys, len(places))
        shuffled = random.Random(len(ordered)).sample(ordered, len(ordered))
        return sorted(shuffled, key=lambda row: places[row.keys])

    def identifier(self, fresh, key):
        return "made-" + fresh[::-1]
