"""How much of a computed path a query reads. Tied walks that agree in that are as good as one."""

from collections.abc import Hashable
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

from spec_interp.planner.analysis import Basic
from spec_interp.rules.domains import Walk
from spec_interp.syntax import core
from spec_interp.syntax.traverse import core_walk
from spec_interp.verdict.scripts import patterns

_PLACES = {"nodes": 0, "edges": 1}  # of the first of each in [a₁, e₁, a₂, …]


class Reading(NamedTuple):
    whole: bool = False
    nodes: bool = False
    length: bool = False
    cost: bool = False  # which is the same for all, but may be an integer or a float
    places: tuple[int, ...] = ()  # in [a₁, e₁, a₂, …]
    last: int = 0  # so many edges at the end, with their nodes

    @property
    def of_objects(self) -> bool:
        return bool(self.whole or self.nodes or self.places or self.last)

    def is_over(self, walk: Walk) -> bool:
        """Whether the walk reads the same however it goes on."""
        is_bounded = not (self.whole or self.nodes or self.length or self.cost or self.last)
        return is_bounded and 2 * len(walk.edges) >= max(self.places, default=0)

    def of(self, walk: Walk) -> Hashable:
        """Two walks that read alike still do when both go on in the same way."""
        is_float, (_, nodes, edges) = isinstance(walk.cost, Fraction), walk
        if self.whole:
            return is_float, edges
        reach = max(self.places, default=0)
        return (
            self.cost and is_float,
            self.nodes and nodes,
            len(edges) if self.length else min(len(edges), (reach + 1) // 2),
            tuple((nodes, edges)[i % 2][i // 2 : i // 2 + 1] for i in self.places),
            self.last and (nodes[-self.last - 1 :], edges[-self.last :]),
        )


@lru_cache(maxsize=1)  # every guess at one script asks
def readings(script: core.Script) -> dict[core.BasicPattern, Reading]:
    """For each computed path. Any use that is not recognised reads all of it."""
    queries = (q for q in core_walk(script) if isinstance(q, Basic))
    return {
        alpha: reading(alpha.w, query, cost=bool(getattr(alpha, "cost", None)))
        for query in queries
        for alpha in patterns(query.match)
        if isinstance(alpha, core.PathPattern | core.AllPathsPattern)
    }


def reading(w: str, *roots: object, cost: bool = False) -> Reading:
    found, pending = Reading(cost=cost), list(roots)
    while pending:
        match part := pending.pop():
            case core.ViewSymbol():
                pass
            case core.Apply("cost", (core.Variable(x),)) if x == w:
                found = found._replace(cost=True)
            case (
                core.Apply("size" | "labels" | "IS NULL", (core.Variable(x),))
                | core.Property(core.Variable(x))
                | core.HasLabels(core.Variable(x))
                | core.Aggregate(_, "count", core.Variable(x))
            ) if x == w:
                pass
            case _ if _is_length(part, w):
                found = found._replace(length=True)
            case core.Apply("[]", (listed, core.Constant(int(i)))) if name := _list_of(listed, w):
                found = found._replace(places=(*found.places, 2 * max(i, 0) + _PLACES[name]))
            case core.Apply("[]", (listed, core.Apply("-", (size, core.Constant(int(i)))))) if (
                _list_of(listed, w) and _is_length(size, w)
            ):
                found = found._replace(last=max(found.last, i, 1))
            case _ if _list_of(part, w) == "nodes":
                found = found._replace(nodes=True)
            case (
                core.Variable(x) | core.PathConstruct(x) | core.Projection(x) | core.New(on=(x,))
            ) if x == w:
                return Reading(whole=True)
            case core.PathView(links=links) if any(link.variable == w for link in links):
                return Reading(whole=True)
            case core.Core():
                pending += vars(part).values()
            case tuple() if type(part) is tuple:
                pending += part
    return found


def _list_of(xi: object, w: str) -> str | None:
    match xi:
        case core.Apply("nodes" | "edges" as name, (core.Variable(x),)) if x == w:
            return name
    return None


def _is_length(xi: object, w: str) -> bool:
    match xi:
        case core.Apply("length", (core.Variable(x),)):
            return x == w
        case core.Apply("length" | "size", (listed,)):
            return bool(_list_of(listed, w))
    return False
