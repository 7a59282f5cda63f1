"""Engines that choose at random: one as the language allows, and one that is a little wrong."""

from collections.abc import Sequence
from fractions import Fraction
from hashlib import blake2b
from itertools import groupby
from random import Random

from campaigns.cases import TooLarge
from campaigns.listing import Listing
from spec_interp.model.bindings import spelled
from spec_interp.model.graph import Graph
from spec_interp.model.values import Cost, Value, spell
from spec_interp.rules.context import Choices
from spec_interp.rules.domains import Binding, Walk
from spec_interp.rules.paths import Product
from spec_interp.rules.tables import Row
from spec_interp.syntax import core

# What a careless engine gets wrong, and what a query must hold for that to show.
FAULTS = {"dear walk": "-/", "other type": "PATH", "kept cost": "PATH", "order": "ORDER BY"}
_LISTINGS = 80  # in one evaluation; a subquery makes its own for each binding
_EFFORT = 1_000  # walks listed from one node; beyond that, the reference's choice stands


class Chooser(Choices):
    """Each choice is a function of the seed and of what the language lets it depend on. So it is
    the same whenever it comes up, in whatever order an evaluator asks."""

    def __init__(self, seed: int, *, respell: bool, spared: core.Body | None = None) -> None:
        self.seed = seed
        self.respell = respell
        self.spared = spared  # a query whose rows stay in the reference's order
        self._listings: dict[tuple[Product, str], Listing] = {}

    def walks(self, alpha: core.PathPattern, product: Product, first: list[Walk]) -> list[Walk]:
        last = first[-1]
        cheaper = [walk for walk in first if walk.cost < last.cost]
        tied = [walk for walk in self._listed(product, last, last.cost) if walk.cost == last.cost]
        if len(cheaper) + len(tied) <= len(first):
            return first
        rng = self._rng(alpha.site, product.graph.derived(_content), *_ends(last))
        return cheaper + _some(rng, tied, len(first) - len(cheaper))

    def segment(self, view: core.PathView, graph: Graph, ordered: list[Walk]) -> Walk:
        tied: dict[tuple[str, ...], Walk] = {}
        for walk in ordered:
            if walk.cost == ordered[0].cost:
                tied.setdefault(walk.edges, walk)  # the integer cost comes first
        if len(tied) == 1:
            return ordered[0]
        rng = self._rng(view.name, graph.derived(_content), *_ends(ordered[0]))
        return _some(rng, list(tied.values()), 1)[0]

    def order(self, query: core.Select, outer: Binding, ordered: list[Row]) -> Sequence[Row]:
        if len(ordered) < 2 or query is self.spared:
            return ordered
        rng = self._rng(query.span and query.span.start, spelled(outer))
        runs = (list(run) for _, run in groupby(ordered, lambda row: row.keys))
        return [row for run in runs for row in rng.sample(run, len(run))]

    def identifier(self, fresh: str, key: Value) -> str:
        if not self.respell:
            return fresh
        digest = blake2b(f"{self.seed} {fresh}".encode(), digest_size=10)
        # They sort before, among and after the loaded identifiers.
        return f"{'Afoz'[digest.digest()[-1] % 4]}:1.{digest.hexdigest()}"

    def _listed(self, product: Product, like: Walk, most: Cost) -> list[Walk]:
        a, b = _ends(like)
        if (product, a) not in self._listings:
            if len(self._listings) >= _LISTINGS:
                raise TooLarge
            self._listings[product, a] = Listing(product, a, _EFFORT)
        return self._listings[product, a].to(b, most) or []

    def _rng(self, *about: object) -> Random:
        return Random(ascii((self.seed, *about)))


class Careless(Chooser):
    """It has one of the FAULTS, which may or may not show in a result."""

    def __init__(self, seed: int, fault: str) -> None:
        super().__init__(seed, respell=False)
        self.fault = fault

    def walks(self, alpha: core.PathPattern, product: Product, first: list[Walk]) -> list[Walk]:
        *others, last = super().walks(alpha, product, first)
        if self.fault == "kept cost":  # equal, but perhaps of the other type
            return [*others, last._replace(cost=first[-1].cost)]
        near = [walk for walk in self._listed(product, last, last.cost + 1) if walk not in others]
        return [*others, self._slip(last, near, alpha.site)]

    def segment(self, view: core.PathView, graph: Graph, ordered: list[Walk]) -> Walk:
        return self._slip(super().segment(view, graph, ordered), ordered, view.name)

    def order(self, query: core.Select, outer: Binding, ordered: list[Row]) -> Sequence[Row]:
        rows = super().order(query, outer, ordered)
        return rows[::-1] if self.fault == "order" else rows

    def _slip(self, right: Walk, near: list[Walk], site: object) -> Walk:
        rng, cost = self._rng("slip", site, *_ends(right)), right.cost
        if self.fault in ("order", "kept cost") or rng.random() < 0.6:
            return right
        if self.fault == "dear walk":
            return next((walk for walk in near if walk.cost > cost), right)
        whole = type(cost) is Fraction and cost == int(cost)
        return right._replace(cost=int(cost) if whole else Fraction(cost))


def _some(rng: Random, tied: list[Walk], count: int) -> list[Walk]:
    """Any that many, but seldom the first, which is the reference's own."""
    return rng.sample(tied if rng.random() < 0.3 else tied[1:], count)


def _ends(walk: Walk) -> tuple[str, str]:
    return walk.nodes[0], walk.nodes[-1]


def _content(graph: Graph) -> str:
    """A text that equal graphs share."""
    said = [
        (o, record.shape, sorted(record.labels), spell(tuple(sorted(record.values.items()))))
        for records in (graph.nodes, graph.edges, graph.paths)
        for o, record in sorted(records.items())
    ]
    return blake2b(ascii(said).encode(), digest_size=8).hexdigest()
