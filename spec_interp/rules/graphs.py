"""UNION, INTERSECT and MINUS (A.5; ruling G1)."""

from collections.abc import Iterator, Sequence

from spec_interp.model.errors import GCoreWarning, Warn
from spec_interp.model.graph import Graph, Records
from spec_interp.model.rule import rule
from spec_interp.model.values import Edge, Node, Object, Path, Record, members, set_of


@rule("graphs.consistent")
def consistent(graphs: Sequence[Graph], warn: Warn) -> bool:
    """consistent(G₁, G₂) ⇔ ρ₁ = ρ₂ on E₁ ∩ E₂ and δ₁ = δ₂ on P₁ ∩ P₂

    Graphs are consistent if each edge and path that they share runs the same way in all of them.
    """
    if clash := min(_clashes(graphs), default=None):
        message = f"the result is the empty graph: its parts disagree on the shape of {clash}"
        hint = "identifiers are global, so graphs that share one must mean the same object by it"
        warn(GCoreWarning(message, hint=hint))
    return not clash


def _clashes(graphs: Sequence[Graph]) -> Iterator[str]:
    for kind in Edge, Path:
        shapes: dict[str, tuple[str, ...]] = {}
        for graph in graphs:
            for o, record in graph.items(kind):
                if shapes.setdefault(o, record.shape) != record.shape:
                    yield f"{kind.kind} {o!r}"


@rule("graphs.union")
def union(graphs: Sequence[Graph], warn: Warn) -> Graph:
    """⊔ Gᵢ = G₁ ∪ … ∪ Gₙ if they are consistent, else G∅

    The union has every object of every graph, with all the labels and values that any gives it.
    """
    if len(graphs) == 1:
        return graphs[0]
    return overlay(graphs) if consistent(graphs, warn) else Graph()


def overlay(graphs: Sequence[Graph]) -> Graph:
    """(N₁ ∪ N₂, E₁ ∪ E₂, P₁ ∪ P₂, ρ, δ, λ₁ ∪ λ₂, σ₁ ∪ σ₂), consistent or not."""

    def united(kind: type[Object]) -> Records:
        records: dict[str, Record] = {}
        for graph in graphs:
            for o, record in graph.items(kind):
                records[o] = records[o].unite(record) if o in records else record
        return records

    return Graph.by_kind(united)


def restricted(graph: Graph, to: Graph) -> Graph:
    """The graph, with only the objects that the other has too."""
    return Graph.by_kind(lambda kind: {o: r for o, r in graph.items(kind) if o in to.of(kind)})


@rule("graphs.intersect")
def intersection(g1: Graph, g2: Graph, warn: Warn) -> Graph:
    """G₁ ∩ G₂ = (N₁ ∩ N₂, E₁ ∩ E₂, P₁ ∩ P₂, ρ₁, δ₁, λ₁ ∩ λ₂, σ₁ ∩ σ₂) if consistent, else G∅

    The intersection has the objects of both graphs, with the labels and values that both give them.
    """

    def shared(kind: type[Object]) -> Records:
        others = g2.of(kind)
        return {o: _common(record, others[o]) for o, record in g1.items(kind) if o in others}

    return Graph.by_kind(shared) if consistent([g1, g2], warn) else Graph()


def _common(a: Record, b: Record) -> Record:
    """λ₁ ∩ λ₂ and σ₁ ∩ σ₂ of one object."""
    values = {}
    for key in (key for key in a.values if key in b.values):
        first, second = members(a.values[key]), members(b.values[key])
        # Taken from both sides, so that 1 and 1.0 meet.
        if shared := [m for m in (*first, *second) if m in first and m in second]:
            values[key] = set_of(shared)
    return Record(a.labels & b.labels, values, a.shape)


@rule("graphs.minus")
def minus(g1: Graph, g2: Graph) -> Graph:
    """N = N₁ ∖ N₂    E = {e ∈ E₁ ∖ E₂ | ρ(e) ∈ N × N}    P = {p ∈ P₁ ∖ P₂ | δ(p) lies in N ∪ E}

    MINUS takes away the objects of the second graph, and any edge or path that needed one of them.
    """
    nodes = {a: node for a, node in g1.items(Node) if a not in g2.nodes}
    edges = {
        e: edge
        for e, edge in g1.items(Edge)
        if e not in g2.edges and edge.source in nodes and edge.target in nodes
    }
    rest = Graph(nodes, edges)
    paths = {
        p: path for p, path in g1.items(Path) if p not in g2.paths and rest.has_walk(path.walk)
    }
    return Graph(nodes, edges, paths)
