"""CONSTRUCT, where it only keeps matched nodes and edges: the engine says which."""

from collections.abc import Iterable

from spec_interp.model.graph import Graph
from spec_interp.model.values import Edge, Node, Value
from spec_interp.syntax import core
from spec_interp.translation import logic, matches, selects
from spec_interp.translation.plan import Plan, Term
from spec_interp.translation.scope import Scope
from spec_interp.translation.types import refuse


def construct(query: core.Construct, scope: Scope) -> Plan:
    if query.news:
        refuse("a CONSTRUCT that makes new objects")
    match, scope = matches.match(query.match, scope, counted=False)
    kept: list[Term] = []
    for item in query.items:
        if not isinstance(item, core.BasicConstruct) or item.when:
            refuse("a CONSTRUCT with WHEN or a whole graph")
        kept += [_kept(each, scope) for each in item.objects]
    columns = selects.columns_of(dict.fromkeys(kept), scope, compared=True)
    return Plan(match, None, logic.TRUE, columns, distinct=True)


def _kept(written: core.ObjectConstruct, scope: Scope) -> Term:
    if isinstance(written, core.PathConstruct | core.Projection):
        refuse("a CONSTRUCT of a path")
    s = written.assignments
    if s.copies or s.labels or s.properties or s.removed_labels or s.removed_keys:
        refuse("a CONSTRUCT that changes labels or properties")
    if isinstance(written, core.NodeConstruct):
        return scope.term(written.variable)
    ends = logic.all_of(logic.present(scope.term(end)) for end in (written.x, written.y))
    return logic.choice(ends, scope.term(written.variable), logic.NULL)  # ruling C2


def subgraph(graph: Graph, rows: Iterable[tuple[Value, ...]]) -> Graph:
    cells = {cell for row in rows for cell in row}
    nodes = {n: record for n, record in graph.nodes.items() if Node(n) in cells}
    edges = {e: record for e, record in graph.edges.items() if Edge(e) in cells}
    if sum(isinstance(cell, Node | Edge) for cell in cells) != len(nodes) + len(edges):
        raise ValueError("an identifier is not of the graph")
    if any(end not in nodes for edge in edges.values() for end in edge.shape):
        raise ValueError("an edge comes without its ends")
    return Graph(nodes, edges)
