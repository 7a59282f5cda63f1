"""The walks that a claimed result shows."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from spec_interp.model.graph import Graph
from spec_interp.model.result import Result
from spec_interp.model.table import Table
from spec_interp.model.values import Edge, Node, Path, Value, ordered
from spec_interp.rules.domains import Walk
from spec_interp.syntax import core
from spec_interp.verdict.comparison.terms import leaves
from spec_interp.verdict.scripts import collected, conditions, is_cut, patterns, views_of
from spec_interp.verdict.search.reading import Reading, reading
from spec_interp.verdict.search.tied_walks import Fits


class Outline(NamedTuple):
    """A walk's nodes, or its edges, or both."""

    nodes: tuple[str, ...] | None
    edges: tuple[str, ...] | None

    def starts_with(self, walk: Walk) -> bool:
        pairs = zip(self, walk[1:], strict=True)
        return all(ours is None or ours[: len(given)] == given for ours, given in pairs)


class Sightings:
    def __init__(self, final: core.Body, claimed: Result) -> None:
        self._final, self._claimed = final, claimed
        self.outlines: list[Outline] = []
        values: Value = ()
        if isinstance(claimed, Table):
            self.outlines, values = list(dict.fromkeys(_outlines(claimed.cells))), claimed.cells
        elif isinstance(claimed, Graph):
            self.outlines = [Outline(p.walk[::2], p.walk[1::2]) for p in claimed.paths.values()]
            records = (r for kind in (Node, Edge, Path) for r in claimed.of(kind).values())
            values = tuple(value for record in records for value in record.values.values())
        self.strings = sorted({x for x in leaves(values) if isinstance(x, str)})
        self._by_end: dict[tuple[str | None, str], list[Outline]] = defaultdict(list)
        for nodes, edges in self.outlines:
            ends = (nodes[0], nodes[-1]) if nodes else (None, edges[-1] if edges else "")
            self._by_end[ends].append(Outline(nodes, edges))

    def fits(self, alpha: core.PathPattern, a: str, b: str, edges_at_b: Iterable[str]) -> Fits:
        """A test that a walk from a to b passes, at each of its steps, if the claim shows it."""
        graph = self._claimed
        if isinstance(graph, Graph) and not self._builds(alpha, core.PathConstruct):
            return lambda walk: all(e in graph.edges for e in walk.edges)
        ends = [(a, b), *((None, e) for e in edges_at_b)]
        near = [outline for end in ends for outline in self._by_end.get(end, ())]
        return lambda walk: not walk.edges or any(outline.starts_with(walk) for outline in near)

    def must_show(self, alpha: core.PathPattern) -> bool:
        """Whether a walk of the pattern that is not in the claim either makes the claim wrong, or
        has no say in the result. Then all such walks are as good as one."""

        def reads(*roots: object) -> bool:
            return reading(alpha.w, *roots) != Reading()

        query = self._final
        if not isinstance(query, core.Select | core.Construct):
            return False
        if alpha not in patterns(query.match):
            return False
        if reads(conditions(query.match)) or (alpha.cost and views_of(alpha.regex)):
            return False
        if isinstance(query, core.Construct):  # an empty claim may be due to inconsistent graphs
            has_objects = isinstance(self._claimed, Graph) and bool(self._claimed.nodes)
            return has_objects and self._builds(alpha, core.PathConstruct, core.Projection)
        showing = [item for item in query.items if _shows(item, alpha.w)]
        if not (showing and isinstance(self._claimed, Table)):
            return False
        rest = tuple(item for item in query.items if item not in showing or item.alias)
        plain = query.keys is None and not query.distinct
        hides_rows = query.having or is_cut(query)
        return not hides_rows or (plain and not reads(rest, query.having, query.order))

    def _builds(self, alpha: core.PathPattern, *kinds: type) -> bool:
        """Whether a construct of such a kind has the path, or a copy, with no WHEN to drop it."""
        if not isinstance(query := self._final, core.Construct):
            return False
        names = {alpha.w, *(x.variable for x in query.news if x.on == (alpha.w,))}
        plain = (b for b in query.items if isinstance(b, core.BasicConstruct) and not b.when)
        return any(type(g) in kinds and g.variable in names for b in plain for g in b.objects)


def _shows(item: core.Item, w: str) -> bool:
    match sigma.operand if (sigma := collected(item.value)) else item.value.value:
        case core.Variable(x) | core.Apply("edges" | "nodes", (core.Variable(x),)):
            return x == w
    return False


def _outlines(value: Value) -> Iterator[Outline]:
    """The paths, the lists of nodes and the lists of edges in a value, in order."""
    if isinstance(value, Path):
        yield Outline(value.walk[::2], value.walk[1::2])
    elif isinstance(value, tuple | frozenset):
        parts = value if isinstance(value, tuple) else ordered(value)
        if (kinds := set(map(type, parts))) in ({Node}, {Edge}):
            ids = tuple(getattr(o, "id", "") for o in parts)
            yield Outline(ids, None) if kinds == {Node} else Outline(None, ids)
        else:
            yield from (outline for part in parts for outline in _outlines(part))
