"""Path patterns: one binding for each walk that may be chosen."""

from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from functools import cached_property, partial
from itertools import chain, islice
from typing import Any, cast

from spec_interp.model.graph import Graph
from spec_interp.model.values import Edge, Node, Path, Record
from spec_interp.planner.indexes import Index, Lazy
from spec_interp.rules.context import Context
from spec_interp.rules.domains import Binding, Walk, object_at
from spec_interp.rules.match import patterns
from spec_interp.rules.paths import Product, walk_order
from spec_interp.syntax import core
from spec_interp.syntax.traverse import core_walk
from spec_interp.verdict.scripts import views_of
from spec_interp.verdict.search.cases import Maybe
from spec_interp.verdict.search.conditional import products, views
from spec_interp.verdict.search.conditional.graphs import Uncertain, possible
from spec_interp.verdict.search.conditional.state import State
from spec_interp.verdict.search.conditions import ALWAYS, Condition, Unknown
from spec_interp.verdict.search.reading import Reading
from spec_interp.verdict.search.tied_walks import TiedWalks

_ANY_EDGE = tuple(core.EdgeSymbol(frozenset(), True, inverse) for inverse in (False, True))
_ANY_WALK = core.Repetition(core.Alternation(_ANY_EDGE), 0, None)


class _Unlisted(Walk):
    """Stands for the walks that were too many to list."""


class _Unreadable(tuple[str, ...]):
    def __len__(self, *_: object) -> Any:
        raise Unknown

    __iter__ = __getitem__ = __len__


class Paths:
    """The matches of a computed path between two nodes that the planner has found for `relaxed`.

    If no choice has a say in which pairs match how often and at what cost, that is the pattern
    itself, and what is open is only the choice among tied walks. Otherwise it asks whether the
    nodes may be connected, and the choice is among the walks that may be there.
    """

    def __init__(
        self, s: State, alpha: core.PathPattern | core.AllPathsPattern, graph: Graph, ctx: Context
    ) -> None:
        self._s, self._alpha, self._graph, self._ctx = s, alpha, graph, ctx
        self._reading = reading = s.readings[alpha]
        named = [views.view_on(s, view, graph, ctx) for view in views_of(alpha.regex)]
        self._has_views = bool(named)
        self._tied = Lazy[Product, TiedWalks](lambda over: TiedWalks(over, s))
        single = alpha.k == 1 if isinstance(alpha, core.PathPattern) else not reading.whole
        self.is_planned = not isinstance(graph, Uncertain) and all(
            view.has_fixed_costs and (single or not view.has_ties) for view in named
        )
        # Without a view, a walk's length is its cost, and that is an integer.
        is_read = reading.of_objects or bool(named and (reading.length or reading.cost))
        self.is_open = not self.is_planned or (is_read and isinstance(alpha, core.PathPattern))
        self.relaxed = alpha
        if not self.is_planned:
            symbols = (p for p in core_walk(alpha) if isinstance(p, core.EdgeSymbol))
            lacks = any(symbol.negated and symbol.labels for symbol in symbols)
            r = _ANY_WALK if isinstance(graph, Uncertain) and (named or lacks) else alpha.regex
            ends = alpha.x, alpha.w, alpha.y
            self.relaxed = core.AllPathsPattern(*ends, alpha.directed, r, alpha.site)
            self._products = products.Products(s, alpha.regex, graph, ctx)
        elif self.is_open and isinstance(alpha, core.PathPattern) and (named or not single):
            self.relaxed = replace(alpha, cost=None)

    def matches(self, found: Binding) -> Maybe[Binding]:
        s, alpha = self._s, self._alpha
        if self.is_planned:
            walk = cast(Path, found[alpha.w]).walk
            over, first = s.first_walks[alpha.site, walk[0], walk[-1]]
            if walk != first[0].sequence:  # the first of the k brings them all
                return []
            among = partial(self._among_tied, self._tied[over], first)
            return s.once((over, walk[0], walk[-1]), among)
        a, b = object_at(found, alpha.x).id, object_at(found, alpha.y).id
        ends = [(a, b)] if alpha.directed or a == b else [(a, b), (b, a)]
        if isinstance(alpha, core.PathPattern):
            among_possible = partial(self._among_possible, alpha.k)
            return [m for x, y in ends for m in s.once((self, x, y), partial(among_possible, x, y))]
        reaching = s.any_of(c for x, y in ends for c, _ in self._products.walks(x, y, 1, Reading()))
        p = patterns.all_paths(alpha, self._products.between(ends), a, b, self._ctx)
        return [(reaching, {alpha.w: p})]

    def _among_possible(self, k: int, a: str, b: str) -> Maybe[Binding]:
        options = self._products.walks(a, b, k, self._reading)
        return self._bindings(self._s.first(options, k, lambda walk: walk.cost))

    def _among_tied(self, tied: TiedWalks, first: list[Walk]) -> Maybe[Binding]:
        s, alpha, (cost, nodes, _) = self._s, cast(core.PathPattern, self._alpha), first[-1]
        cheaper = [(ALWAYS, walk) for walk in first if walk.cost < cost]
        a, b, places = nodes[0], nodes[-1], range(len(first) - len(cheaper))
        pool: Iterator[tuple[Condition, Walk]] = iter(())
        most = 10 * s.width  # a few places of a walk cannot read in exponentially many ways
        if self._reading.whole or self._reading.nodes:
            most = s.width
            index = possible(self._graph).derived(Index)
            at_b = (e.id for end in (0, 1) for e in index.incident((), end).get(b, ()))
            pool = tied.like(first, self._reading, s.sightings.fits(alpha, a, b, at_b))
        if not self._must_show:
            pool = chain(pool, tied.like(first, self._reading))
        options = list(islice(pool, most + len(places)))
        others: list[Walk] = []
        if next(pool, None):
            s.was_narrow = True
            kinds = [int(cost)] * (cost == int(cost)) + [Fraction(cost)] * self._has_views
            others = [_Unlisted(kind, (a, b), (f"?{n}",)) for kind in kinds for n in places]
        elif self._must_show:  # no claim has a walk so long, or such an edge
            long = self._too_long
            others = [Walk(cost, (a,) * long + (b,), (f"\0{n}",) * long) for n in places]
        options = list({(c, walk_order(walk)): (c, walk) for c, walk in options}.values())
        options += [(ALWAYS, walk) for walk in others]
        chosen = list(zip(s.subset(len(options), len(places)), options, strict=True))
        s.laws += [s.constraint([(c, 1), (needs, -1)], -1, 0) for c, (needs, _) in chosen if needs]
        s.doubts += [c for c, (_, walk) in chosen if isinstance(walk, _Unlisted)]
        return self._bindings([*cheaper, *((c, walk) for c, (_, walk) in chosen)])

    def _bindings(self, walks: Maybe[Walk]) -> Maybe[Binding]:
        alpha = cast(core.PathPattern, self._alpha)
        self._s.hints += [(c, ((alpha, w.nodes[0], w.nodes[-1]), w)) for c, w in walks]
        return [(c, patterns.costing(alpha, self._path(alpha, walk))) for c, walk in walks]

    def _path(self, alpha: core.PathPattern, walk: Walk) -> Path:
        p = patterns.computed_path(alpha, walk, self._graph, self._ctx)
        hidden = Record(shape=_Unreadable(p.walk))
        return p.read_as(hidden, p.home) if isinstance(walk, _Unlisted) else p

    @cached_property
    def _must_show(self) -> bool:
        """Only where no node or edge is new does a claim spell a walk as we do."""
        s, graph = self._s, possible(self._graph)
        loaded = (s.judge.existing.has(kind, o) for kind in (Node, Edge) for o in graph.of(kind))
        return s.sightings.must_show(cast(core.PathPattern, self._alpha)) and all(loaded)

    @cached_property
    def _too_long(self) -> int:
        shown = (o.nodes or o.edges or () for o in self._s.sightings.outlines)
        return 1 + max(map(len, shown), default=0)
