"""What a claimed result shows of the choices behind it."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise, product

from spec_interp.model.graph import Graph
from spec_interp.model.result import Result
from spec_interp.model.table import Table
from spec_interp.model.values import Edge, Node, Object, Path, Value, ordered
from spec_interp.rules.domains import Walk
from spec_interp.rules.tables import Row
from spec_interp.syntax import core
from spec_interp.verdict.freedom import Freedom, is_cut
from spec_interp.verdict.terms import leaves
from spec_interp.verdict.ties import Outline


@dataclass(frozen=True, eq=False)
class Sightings:
    """Walks in a claim: in outline, or as any walk over some edges.

    If they are `complete`, every walk of the pattern that has a part in the result is among them.
    """

    outlines: tuple[Outline, ...] = ()
    edges: frozenset[str] | None = None
    complete: bool = False

    def by_ends(self, graph: Graph) -> dict[tuple[str, str], list[Outline]]:
        found = defaultdict(list)
        for outline in self.outlines:
            if outline[0] is None:  # a list of edges, which may be walked in either direction
                edges = (graph.edges.get(str(e)) for e in (outline[1], outline[-2]))
                ends = [edge.shape if edge else () for edge in edges]
            else:
                ends = [(outline[0],), (str(outline[-1]),)]
            for a, b in dict.fromkeys(product(*ends)):
                found[a, b].append(outline)
        return found


class Evidence:
    """Unless the claim is `faithful`, what it shows only suggests, and excludes nothing."""

    def __init__(self, claimed: Result, freedom: Freedom, *, faithful: bool) -> None:
        self._claimed, self._freedom, self.faithful = claimed, freedom, faithful
        self._sightings: dict[core.PathPattern, Sightings] = {}

    def of(self, alpha: core.PathPattern) -> Sightings:
        if alpha not in self._sightings:
            shown = self._shown(alpha) if alpha in self._freedom.own else None
            self._sightings[alpha] = shown or self.anywhere
        return self._sightings[alpha]

    @cached_property
    def anywhere(self) -> Sightings:
        match claimed := self._claimed:
            case Table():
                return Sightings(_outlines(claimed.cells))
            case Graph():
                walks = tuple(path.walk for path in claimed.paths.values())
                return Sightings(walks, frozenset(claimed.edges))
        return Sightings()

    def _shown(self, alpha: core.PathPattern) -> Sightings | None:
        freedom = self._freedom
        match freedom.final, self._claimed:
            case core.Select() as query, Table(columns, rows) if len(columns) == len(query.items):
                shown = ((showing(item, alpha), i) for i, item in enumerate(query.items))
                if columns_showing := sorted((how, i) for how, i in shown if how is not None):
                    cells = [row[columns_showing[0][1]] for row in rows]
                    complete = self.faithful and self._hides_nothing(query, alpha)
                    return Sightings(_outlines(cells), None, complete)
            case core.Construct() as query, Graph() as graph:
                complete = self.faithful and not freedom.filters(alpha, query.match)
                plain = (b for b in query.items if isinstance(b, core.BasicConstruct))
                built = [g for b in plain if b.when is None for g in b.objects]
                for g in (g for g in built if isinstance(g, core.PathConstruct)):
                    if stores(query, g, alpha):
                        labels = g.assignments.labels - g.assignments.removed_labels
                        walks = (p.walk for p in graph.paths.values() if labels <= p.labels)
                        return Sightings(tuple(dict.fromkeys(walks)), None, complete)
                if any(isinstance(g, core.Projection) and g.variable == alpha.w for g in built):
                    return Sightings((), frozenset(graph.edges), complete)
        return None

    def _hides_nothing(self, query: core.Select, alpha: core.PathPattern) -> bool:
        """Whether a walk that is in no row has no say in which rows there are."""
        freedom, grouped = self._freedom, query.keys is not None
        if freedom.filters(alpha, query.match) or freedom.reads(alpha, query.having):
            return False
        if is_cut(query):
            return not (query.distinct or grouped or freedom.reads(alpha, query.order))
        return not (grouped and query.having)

    def merit_of_row(self, row: Row) -> int:
        """How much of a subquery's row recurs in the claim."""
        values = list(leaves(row.cells))
        stored = (tuple(o.record.values.values()) for o in values if isinstance(o, Object))
        return sum(value in self._values for value in (*values, *leaves(tuple(stored))))

    @cached_property
    def _values(self) -> set[Value]:
        match claimed := self._claimed:
            case Table():
                return set(leaves(claimed.cells))
            case Graph():
                objects = [(k(o), r) for k in (Node, Edge, Path) for o, r in claimed.of(k).items()]
                return set(leaves(tuple((o, *record.values.values()) for o, record in objects)))
        return set()


class Tracks:
    """The pieces of some walks, by which to recognise the segments that they are made of."""

    def __init__(self, outlines: Iterable[Outline], edges: Iterable[str] = ()) -> None:
        self._pieces: set[object] = set(edges)
        for outline in outlines:
            self._pieces.update(outline[1::2], pairwise(outline[1::2]), _triples(outline[::2]))

    def merit(self, walk: Walk) -> int:
        pieces = walk.edges, list(pairwise(walk.edges)), list(_triples(walk.nodes))
        return sum(self._pieces.issuperset(each) for each in pieces)


def _triples(nodes: Outline) -> Iterator[Outline]:
    return zip(nodes, nodes[1:], nodes[2:], strict=False)


def showing(item: core.Item, alpha: core.PathPattern) -> int | None:
    """0 if the column holds the pattern's path, 1 if its edges, 2 if its nodes."""
    xi: core.Expression | None = item.value.value
    match item.value:
        case core.Grouped(core.Variable(x), (core.Aggregate(y, "collect", operand),)) if x == y:
            xi = operand
    match xi:
        case core.Variable(alpha.w):
            return 0
        case core.Apply("edges" | "nodes" as name, (core.Variable(alpha.w),)):
            return 1 if name == "edges" else 2
    return None


def stores(query: core.Construct, g: core.PathConstruct, alpha: core.PathPattern) -> bool:
    """Whether g stores the pattern's path, or a copy of it."""
    copies = (x.variable for x in query.news if x.kind is Path and x.on == (alpha.w,))
    return g.variable in (alpha.w, *copies)


def _outlines(values: Iterable[Value]) -> tuple[Outline, ...]:
    """The paths, the lists of nodes and the lists of edges in these values, in order."""
    found: dict[Outline, None] = {}
    pending = list(values)[::-1]
    while pending:
        value = pending.pop()
        if isinstance(value, Path):
            found[value.walk] = None
        elif isinstance(value, frozenset):
            pending += ordered(value)
        elif isinstance(value, tuple):
            spaced = tuple(x for o in value if isinstance(o, Object) for x in (None, o.id))
            if (kinds := set(map(type, value))) in ({Node}, {Edge}):
                found[spaced[1:] if kinds == {Node} else (*spaced, None)] = None
            else:
                pending += value[::-1]
    return tuple(found)
