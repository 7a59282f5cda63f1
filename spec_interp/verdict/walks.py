"""The options for the k cheapest walks between two nodes (ruling P3), likeliest first."""

from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from itertools import chain, islice
from typing import NamedTuple, TypeVar

from spec_interp.model.graph import Graph
from spec_interp.model.values import Edge, Node
from spec_interp.rules.domains import Walk
from spec_interp.rules.paths import Product
from spec_interp.syntax import core
from spec_interp.verdict.budget import Budget, selections
from spec_interp.verdict.evidence import Sightings
from spec_interp.verdict.reading import Detail, views_of
from spec_interp.verdict.terms import Existing
from spec_interp.verdict.ties import Outline, Ties, with_steps

T = TypeVar("T")

_KEPT = 16  # searches and products, each as large as the graph
_COMPARED = 200  # walks over a claimed graph's edges, to find the one that explains most


class Pair(NamedTuple):
    """A pattern's question about two nodes, and the reference's answer."""

    alpha: core.PathPattern
    product: Product
    first: list[Walk]
    detail: Detail
    rivals: Mapping[int, Sequence[Walk]]  # by a segment's id(), all that may stand in for it


class Walks:
    """It lasts for a whole verdict, so that evaluations share their searches."""

    def __init__(self, existing: Existing, budget: Budget) -> None:
        self._existing, self._budget = existing, budget
        self._graphs: list[Graph] = []
        self._numbers: dict[Hashable, tuple[int, Graph]] = {}  # the graph, to hold on to its id
        self._recent: dict[Hashable, Ties] = {}
        self._products: dict[Hashable, Product] = {}
        self._target: dict[core.PathPattern, str] = {}
        self._outlines: dict[Hashable, dict[tuple[str, str], list[Outline]]] = {}
        self._loaded: dict[int, bool] = {}

    def number(self, graph: Graph) -> int:
        """The same in every evaluation, though views and unions are made afresh."""
        if id(graph) not in self._numbers:
            if graph not in self._graphs:
                self._graphs.append(graph)
            _keep(self._numbers, id(graph), (self._graphs.index(graph), graph))
        return self._numbers[id(graph)][0]

    def options(
        self, pair: Pair, seen: Sightings, hint: Sequence[Walk], wanted: Mapping[str, float]
    ) -> Iterator[list[Walk]]:
        """`hint` are walks to try first. `wanted` says what each claimed edge is worth."""
        cheaper = [walk for walk in pair.first if walk.cost < pair.first[-1].cost]
        first = pair.first[len(cheaper) :]
        hinted = (w for walk in hint for w in self._tied(pair, walk.sequence))
        pool = _distinct(chain(hinted, self._sighted(pair, seen, wanted)))
        if seen.complete and self._is_loaded(pair.product.graph):
            # Too few sighted: the pair has no part in the result, or the claim is wrong.
            some = list(islice(pool, len(first)))
            pool = chain(islice(_distinct(chain(some, first)), len(first)), pool)
        else:
            pool = _distinct(chain(pool, first, self._tied(pair)))
        for chosen in selections(pool, len(first), pair.detail.of, self._budget):
            yield cheaper + chosen

    def _sighted(self, pair: Pair, seen: Sightings, wanted: Mapping[str, float]) -> Iterator[Walk]:
        graph, nodes = pair.product.graph, pair.first[0].nodes
        if (key := (seen, self.number(graph))) not in self._outlines:
            self._outlines[key] = seen.by_ends(graph)
        outlines = self._outlines[key].get((nodes[0], nodes[-1]), [])
        known: dict[Outline, Walk] = {walk.sequence: walk for walk in pair.first}
        fitting = [iter([known[o]]) if o in known else self._tied(pair, o) for o in outlines]
        cost = pair.first[-1].cost
        # One for each outline, then the others that fit.
        in_turn = chain(*(islice(each, 1) for each in fitting), *fitting)
        yield from (walk for walk in in_turn if walk.cost == cost)
        if seen.edges is not None:
            within = self._tied(pair, edges=seen.edges)
            yield from sorted(
                islice(within, _COMPARED),
                key=lambda walk: -sum(wanted.get(e, 0) for e in set(walk.edges)),
            )
            yield from within

    def _tied(
        self, pair: Pair, outline: Outline = (), edges: frozenset[str] | None = None
    ) -> Iterator[Walk]:
        """All walks that tie with the last of the first k; or those that fit, or over `edges`."""
        last = pair.first[-1]
        a, b = last.nodes[0], last.nodes[-1]
        # With a view in it, a product depends on earlier choices and serves one evaluation only.
        fixed = pair.alpha, self.number(pair.product.graph)
        key = pair.product if views_of(pair.alpha.regex) else fixed, edges
        back = (key, a, False) not in self._recent and (
            (key, b, True) in self._recent or self._target.get(pair.alpha) == b
        )
        self._target[pair.alpha] = b
        near, far = (b, a) if back else (a, b)
        if (key, near, back) not in self._recent:
            if (key, back) not in self._products:
                _keep(self._products, (key, back), _product(pair, edges, back))
            _keep(self._recent, (key, near, back), Ties(self._products[key, back], near, back))
        many = sum(walk.cost == last.cost for walk in pair.first)
        ties = self._recent[key, near, back]
        yield from ties.walks(far, last.cost, pair.detail, many, outline, self._budget)

    def _is_loaded(self, graph: Graph) -> bool:
        """Only then does a claim spell the graph's walks as we do."""
        if (number := self.number(graph)) not in self._loaded:
            objects = ((kind, id) for kind in (Node, Edge) for id in graph.of(kind))
            self._loaded[number] = all(self._existing.has(kind, id) for kind, id in objects)
        return self._loaded[number]


def _product(pair: Pair, edges: frozenset[str] | None, back: bool) -> Product:
    def steps(step: Walk) -> Iterable[Walk]:
        rivals = pair.rivals.get(id(step), (step,))
        return rivals if edges is None else [w for w in rivals if edges.issuperset(w.edges)]

    changed = back or pair.rivals or edges is not None
    return with_steps(pair.product, steps, back) if changed else pair.product


def _keep(kept: dict[Hashable, T], key: Hashable, value: T) -> None:
    if len(kept) >= _KEPT:
        del kept[next(iter(kept))]
    kept[key] = value


def _distinct(walks: Iterable[Walk]) -> Iterator[Walk]:
    seen = set()
    for walk in walks:
        if walk.edges not in seen:
            seen.add(walk.edges)
            yield walk
