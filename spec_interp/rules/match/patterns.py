"""Basic graph patterns (A.2): the bindings ⟦α⟧G of each."""

from collections.abc import Callable, Iterable, Iterator
from functools import partial
from typing import TypeAlias, TypeVar

from spec_interp.model.bindings import Bindings
from spec_interp.model.graph import Graph
from spec_interp.model.rule import rule
from spec_interp.model.values import Cost, Edge, Node, Object, Path, Record, members
from spec_interp.rules.construct.grouping import new
from spec_interp.rules.context import Context
from spec_interp.rules.domains import Binding, Outcome, Walk
from spec_interp.rules.paths import Product, least_cost, product, reported, shortest
from spec_interp.syntax import core

T = TypeVar("T", bound=Object)
Link: TypeAlias = (
    core.EdgePattern | core.PathPattern | core.AllPathsPattern | core.StoredPathPattern
)


class AllPaths(Path):
    """The value of ALL p: every conforming walk between the given ends, none of them listed."""

    __slots__ = ("ends", "product")

    def __init__(self, id: str, product: Product, ends: list[tuple[str, str]]) -> None:
        super().__init__(id)
        self.product = product
        self.ends = ends


def basic_pattern(alpha: core.BasicPattern, graph: Graph, ctx: Context) -> Bindings:
    """⟦α⟧G"""
    match alpha:
        case core.NodePattern():
            found = node_pattern(alpha, graph)
        case core.PropertyPattern():
            found = property_pattern(alpha, graph)
        case core.EdgePattern():
            found = edge_pattern(alpha, graph)
        case core.PathPattern():
            found = path_pattern(alpha, graph, ctx)
        case core.AllPathsPattern():
            found = all_paths_pattern(alpha, graph, ctx)
        case core.StoredPathPattern():
            found = stored_path_pattern(alpha, graph, ctx)
    return Bindings(found)


def has_labels(record: Record, labels: core.Labels) -> bool:
    """Labels are a conjunction of disjunctions."""
    return all(either & record.labels for either in labels)


def objects(kind: type[T], graph: Graph, labels: core.Labels = ()) -> Iterator[T]:
    """The graph's nodes, edges or paths that have the labels."""
    records = graph.items(kind)
    return (kind(o, record, (graph,)) for o, record in records if has_labels(record, labels))


def between(alpha: Link, a: str, b: str, rest: Binding, graph: Graph) -> Iterator[Binding]:
    """{x ↦ a, y ↦ b} ∪ rest; and, for an undirected pattern, the other way round too (M1)."""
    for x, y in [(a, b)] if alpha.directed else [(a, b), (b, a)]:
        if alpha.x != alpha.y or x == y:
            yield {alpha.x: Node(x).at((graph,)), alpha.y: Node(y).at((graph,)), **rest}


def costing(alpha: core.PathPattern | core.StoredPathPattern, p: Path) -> dict[str, Outcome]:
    """{w ↦ p}, and with COST c, {c ↦ the cost of p}"""
    return {alpha.w: p, alpha.cost: reported(p.cost)} if alpha.cost else {alpha.w: p}


@rule("match.node")
def node_pattern(alpha: core.NodePattern, graph: Graph) -> Iterable[Binding]:
    """⟦(x)⟧G = {{x ↦ a} | a ∈ N}

    A node pattern matches every node that has its labels.
    """
    return ({alpha.x: a} for a in objects(Node, graph, alpha.labels))


@rule("match.property")
def property_pattern(alpha: core.PropertyPattern, graph: Graph) -> Iterable[Binding]:
    """⟦x {k = v}⟧G = {{x ↦ o, v ↦ s} | s ∈ σ(o, k)}

    A property pattern matches once for each value that the property has.
    """
    having = (o for o in objects(alpha.kind, graph) if alpha.key in o.record.values)
    return ({alpha.x: o, alpha.v: m} for o in having for m in members(o.record.values[alpha.key]))


@rule("match.edge")
def edge_pattern(alpha: core.EdgePattern, graph: Graph) -> Iterable[Binding]:
    """⟦x -z-> y⟧G = {{x ↦ a, z ↦ e, y ↦ b} | e ∈ E, ρ(e) = (a, b)}

    An edge pattern matches every edge that has its labels, along with the two ends.
    """
    for e in objects(Edge, graph, alpha.labels):
        yield from between(alpha, e.record.source, e.record.target, {alpha.z: e}, graph)


@rule("match.path")
def path_pattern(alpha: core.PathPattern, graph: Graph, ctx: Context) -> Iterable[Binding]:
    """⟦x -/k w <r>/-> y⟧G = {{x ↦ a, w ↦ new(π, L), y ↦ b} | a, b ∈ N, L ∈ shortestₖ(r, a, b)}

    Each of the k shortest walks that fit the expression between two nodes becomes a new path.
    """
    search = product(alpha.regex, graph, ctx)
    for a in graph.nodes:
        for b, first in shortest(search, a, alpha.k).items():
            for walk in ctx.choices.walks(alpha, search, first):
                p = computed_path(alpha, walk, graph, ctx)
                yield from between(alpha, a, b, costing(alpha, p), graph)


def computed_path(alpha: core.PathPattern, walk: Walk, graph: Graph, ctx: Context) -> Path:
    """new(π, w): the path that this occurrence π of the pattern makes of the walk w."""
    sequence = walk.sequence
    identifier = new(alpha.site, alpha.w, sequence, ctx)
    return Path(identifier, Record(shape=sequence), (graph,), walk.cost)


@rule("match.all-paths")
def all_paths_pattern(alpha: core.AllPathsPattern, graph: Graph, ctx: Context) -> Iterable[Binding]:
    """⟦x -/ALL w <r>/-> y⟧G = {{x ↦ a, w ↦ proj(r, a, b), y ↦ b} | a, b ∈ N, W(r, a, b) ≠ ∅}

    ALL matches once for each pair of nodes that some fitting walk connects.
    """
    search = product(alpha.regex, graph, ctx)
    for a in graph.nodes:
        for b in shortest(search, a, 1):
            yield from between(alpha, a, b, {alpha.w: all_paths(alpha, search, a, b, ctx)}, graph)


def all_paths(alpha: core.AllPathsPattern, search: Product, a: str, b: str, ctx: Context) -> Path:
    """proj(r, a, b), which is worked out only when CONSTRUCT asks for it."""
    ends = [(a, b)] if alpha.directed else sorted([(a, b), (b, a)])
    return AllPaths(new(alpha.site, alpha.w, ends[0], ctx), search, ends)


@rule("match.stored-path")
def stored_path_pattern(
    alpha: core.StoredPathPattern, graph: Graph, ctx: Context
) -> Iterable[Binding]:
    """⟦x -/@w <r>/-> y⟧G = {{x ↦ a, w ↦ p, y ↦ b} | p ∈ P, δ(p) leads from a to b and conforms}

    A stored path pattern matches the paths that the graph itself holds.
    """
    paths = objects(Path, graph, alpha.labels)
    if alpha.regex:
        search = product(alpha.regex, graph, ctx)
        paths = conforming(paths, search, alpha.k, partial(bound, search))
    for p in paths:
        yield from between(alpha, p.record.source, p.record.target, costing(alpha, p), graph)


def bound(search: Product, a: str, b: str, k: int) -> Cost:
    """The cost of the k-th shortest walk from a to b, or of the last if there are fewer."""
    return shortest(search, a, k)[b][-1].cost


@rule("match.stored-path")
def conforming(
    paths: Iterable[Path], search: Product, k: int | None, kth_cost: Callable[[str, str, int], Cost]
) -> Iterator[Path]:
    """p conforms ⇔ δ(p) ∈ W(r, a, b) and cost_r(δ(p)) ≤ boundₖ(r, a, b)

    A stored path must fit the expression and, except under ALL, cost no more than the k-th shortest
    walk between its ends.
    """
    for p in paths:
        cost = least_cost(search, p.walk)
        if cost is not None and (k is None or cost <= kth_cost(p.walk[0], p.walk[-1], k)):
            yield Path(p.id, p.record, p.home, cost)
