"""Object constructs (A.3): the graph ⟦g⟧Ω′ that one class of bindings builds."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import TypeVar

from spec_interp.model.containers import Bag
from spec_interp.model.errors import GCoreError, located
from spec_interp.model.graph import Graph
from spec_interp.model.rule import rule
from spec_interp.model.values import BARE, Edge, Home, Node, Object, Path
from spec_interp.rules.construct.assignments import assigned
from spec_interp.rules.context import Context
from spec_interp.rules.domains import Binding, Group, demand
from spec_interp.rules.graphs import overlay
from spec_interp.rules.match.patterns import AllPaths
from spec_interp.rules.operators import ill_typed
from spec_interp.rules.paths import projection
from spec_interp.syntax import core

T = TypeVar("T", bound=Object)


def object_construct(g: core.ObjectConstruct, groups: Iterable[Group], ctx: Context) -> list[Graph]:
    """⟦g⟧Ω′ for each Ω′, in their order. A projection takes the classes together."""
    with located(g.span):
        match g:
            case core.NodeConstruct():
                return [node_construct(g, group, ctx) for group in groups]
            case core.EdgeConstruct():
                return [edge_construct(g, group, ctx) for group in groups]
            case core.PathConstruct():
                return [path_construct(g, group, ctx) for group in groups]
            case core.Projection():
                return list(project(g, groups))


@rule("construct.node")
def node_construct(g: core.NodeConstruct, group: Group, ctx: Context) -> Graph:
    """⟦(x; S)⟧Ω′ = ({v}, ∅, ∅, ∅, ∅, λ_S, σ_S)    where v = Ω′(x)

    A group builds one node, with the labels and properties that the assignments give it.
    """
    v = matched(Node, group[0], g.variable)
    return Graph({v.id: assigned(g.variable, g.assignments, group, ctx)})


@rule("construct.edge")
def edge_construct(g: core.EdgeConstruct, group: Group, ctx: Context) -> Graph:
    """⟦x -z; S-> y⟧Ω′ = ({v, u}, {e}, ∅, {e ↦ (v, u)}, ∅, λ_S, σ_S)    where e = Ω′(z)

    A group builds one edge with its two ends, and a matched edge cannot be given other ends.
    """
    e = matched(Edge, group[0], g.variable)
    for mu in group:
        v, u = matched(Node, mu, g.x).id, matched(Node, mu, g.y).id
        if e.record.shape != (v, u) and (g.directed or e.record.shape != (u, v)):
            z, message = g.variable, f"edge {e.id!r} does not lead from {v!r} to {u!r}"
            hint = f"write -[={z}]-> for a copy, or -[{z}]- to keep it whichever way it points"
            raise GCoreError("identity", message, hint=hint)
    record = assigned(g.variable, g.assignments, group, ctx)
    return Graph(dict.fromkeys(record.shape, BARE), {e.id: record})


@rule("construct.path")
def path_construct(g: core.PathConstruct, group: Group, ctx: Context) -> Graph:
    """⟦x -/@u; S/-> y⟧Ω′ = (nodes(p), edges(p), {p}, ρ, {p ↦ δ(p)}, λ ∪ λ_S, σ ∪ σ_S)

    A group stores one path, together with the nodes and edges along it.
    """
    p, under = matched(Path, group[0], g.variable), overlay(list(project(g, [group])))
    return Graph(under.nodes, under.edges, {p.id: assigned(g.variable, g.assignments, group, ctx)})


@rule("construct.projection")
def project(g: core.PathConstruct | core.Projection, groups: Iterable[Group]) -> Iterator[Graph]:
    """⟦x -/u/-> y⟧Ω′ = (nodes(p), edges(p), ∅, ρ, ∅, λ, σ)    where p = Ω′(u)

    A projection copies the nodes and edges along a path, or along ALL paths, and stores no path.
    """
    paths = (matched(Path, mu, g.variable) for group in groups for mu in group)
    at_each_home = Bag({(p, *map(id, p.home)): p for p in paths}.values())
    targets = defaultdict(set)  # one search from a serves all the ends b
    for p in at_each_home:
        if isinstance(p, AllPaths):
            for a, b in p.ends:
                targets[p.product, a].add(b)
        else:
            yield _part(p.home, p.walk[::2], p.walk[1::2])
    for (search, a), ends in targets.items():
        steps = projection(search, a, ends)
        nodes = Bag({node for step in steps for node in step.nodes})
        edges = Bag({edge for step in steps for edge in step.edges})
        yield _part((search.graph,), nodes.sorted(), edges.sorted())


def _part(home: Home, nodes: Iterable[str], edges: Iterable[str]) -> Graph:
    return Graph(
        {a: Node(a).at(home).record for a in nodes}, {e: Edge(e).at(home).record for e in edges}
    )


def matched(kind: type[T], mu: Binding, x: str) -> T:
    """μ(x). Only an alias or a table's column can be of the wrong kind."""
    if not isinstance(value := mu[x], kind):
        raise ill_typed(f"this {kind.kind} construct", f"one {kind.kind}", demand(value))
    return value
