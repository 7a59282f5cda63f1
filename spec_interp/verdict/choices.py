"""The choices that the language leaves free, each as a question: which n of these options?"""

from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from functools import partial
from itertools import chain, count
from typing import Any, NamedTuple

from spec_interp.model.graph import Graph
from spec_interp.model.limits import enforcing
from spec_interp.model.rule import rule
from spec_interp.model.values import floats_in
from spec_interp.planner.analysis import graphs_named
from spec_interp.rules.context import Choices, Context
from spec_interp.rules.domains import Binding, Walk
from spec_interp.rules.paths import Product, shortest, walk_order
from spec_interp.rules.tables import Row
from spec_interp.syntax import core
from spec_interp.verdict.budget import Budget
from spec_interp.verdict.comparison.ranking import ties
from spec_interp.verdict.scripts import views_of


class Question(NamedTuple):
    place: tuple[Any, ...]  # a pattern or view with two nodes, or a subquery with its binding
    first: Sequence[Any]  # the reference's answer
    options: Callable[[], Iterable[Any]]


class Chooser(Choices):
    """Answers each question once, so that every clause sees the same answer."""

    def __init__(self, final: core.Body, ctx: Context, budget: Budget) -> None:
        self.final, self.ctx, self.budget = final, ctx, budget
        self.answers: dict[Hashable, Sequence[Any]] = {}
        self.rows: Sequence[Row] = ()  # of the final query, before DISTINCT, OFFSET and LIMIT
        self._graphs: list[Graph] = []

    def answer(self, key: Hashable, question: Question) -> Sequence[Any]:
        raise NotImplementedError

    @rule("verdict.walks")
    def walks(self, alpha: core.PathPattern, product: Product, first: list[Walk]) -> list[Walk]:
        """Of the first k walks, those that cost as much as the k-th may give way to any others."""
        cheaper = [walk for walk in first if walk.cost < first[-1].cost]
        place = alpha, first[0].nodes[0], first[0].nodes[-1]
        question = Question(place, first[len(cheaper) :], partial(self.tied, alpha, product, first))
        return [*cheaper, *self._ask(question, self._source(alpha, product))]

    @rule("verdict.walks")
    def tied(self, alpha: core.PathPattern, product: Product, first: list[Walk]) -> Iterable[Walk]:
        """Those that cost as much as the last of the first k: ask for more until one is dearer."""
        cost, (a, *_), (*_, b) = first[-1].cost, first[0].nodes, first[0].nodes
        for k in (2**n * alpha.k for n in count(1)):
            self.budget.spend(10 * k * (1 + len(product.graph.edges)))
            with enforcing(self.ctx.limits):
                walks = shortest(product, a, k)[b]
            if len(walks) < k or walks[-1].cost > cost:
                break
        return [walk for walk in walks if walk.cost == cost]

    @rule("verdict.segments")
    def segment(self, view: core.PathView, graph: Graph, ordered: list[Walk]) -> Walk:
        """Any of the cheapest walks may be the segment."""
        if len(tied := list(cheapest(ordered))) == 1:
            return tied[0]
        place = view, tied[0].nodes[0], tied[0].nodes[-1]
        data = self._number(graph), *map(walk_order, tied)
        chosen: Walk = self._ask(Question(place, tied[:1], tied.copy), data)[0]
        return chosen

    @rule("verdict.window")
    def order(self, query: core.Select, outer: Binding, ordered: list[Row]) -> Sequence[Row]:
        """Where a subquery's window cuts through rows with equal keys, it may hold any of them."""
        if query is self.final:
            self.rows = ordered
            return ordered
        arranged: list[Row] = []
        for rows, skipped, taken in ties(query, ordered, self.ctx):
            if 0 < taken < len(rows):
                place, numbered = window_place(query, outer, rows[0]), list(enumerate(rows))
                question = Question(place, numbered[skipped : skipped + taken], numbered.copy)
                inside = dict(self._ask(question, tuple(rows)))
                rest = [row for n, row in numbered if n not in inside]
                rows = [*rest[:skipped], *(rows[n] for n in inside), *rest[skipped:]]
            arranged += rows
        return arranged

    def _ask(self, question: Question, data: Hashable) -> Sequence[Any]:
        if (key := (question.place, data)) not in self.answers:
            self.answers[key] = self.answer(key, question)
        return self.answers[key]

    def _source(self, alpha: core.PathPattern, product: Product) -> Hashable:
        """The graph; and the steps too, if a view reads other graphs, which may have changed."""
        arcs = product.leaving.values() if any(map(graphs_named, views_of(alpha.regex))) else ()
        steps = (walk for each in arcs for by_node, _ in each for walk in chain(*by_node.values()))
        return self._number(product.graph), frozenset(map(walk_order, steps))

    def _number(self, graph: Graph) -> int:
        """Graphs that say the same are one graph, however they were made."""
        for n, known in enumerate(self._graphs):
            if known is graph or (known == graph and _floats(known) == _floats(graph)):
                return n
        self._graphs.append(graph)
        return len(self._graphs) - 1


def cheapest(ordered: Iterable[Walk]) -> Iterator[Walk]:
    """Of walks in their order, those of the least cost, each once."""
    found: dict[tuple[str, ...], Walk] = {}
    for walk in ordered:
        if found and walk.cost > next(iter(found.values())).cost:
            return
        if found.setdefault(walk.edges, walk) is walk:
            yield walk


def window_place(query: core.Select, outer: Binding, row: Row) -> tuple[Any, ...]:
    return query, frozenset(outer.items()), row.keys


def _floats(graph: Graph) -> list[dict[Hashable, object]]:
    kinds = graph.nodes, graph.edges, graph.paths
    return [{(o, k): floats_in(v) for o in of for k, v in of[o].values.items()} for of in kinds]
