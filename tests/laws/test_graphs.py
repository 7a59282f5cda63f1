"""The algebra of UNION, INTERSECT and MINUS."""

import pytest
from hypothesis import given

from spec_interp import Graph
from spec_interp.generators import catalogs
from spec_interp.model.values import Record
from spec_interp.strategies import Fragment
from tests.laws.helpers import examples, facts, graph, result, rolled

DATA = Fragment(
    size=3, floats=True, several_labels=True, collections=True, mixed_kinds=True, stored_paths=True
)
EMPTY = Graph()


def three_graphs(dice):
    g = catalogs.graph(dice, DATA)
    return {"g": g} | {name: catalogs.overlapping(dice, DATA, g) for name in "hk"}


def consistent(*graphs):
    shapes = {(kind, o, s) for g in graphs for kind, o, what, s in facts(g) if what == "shape"}
    return len(shapes) == len({(kind, o) for kind, o, _ in shapes})


triples = rolled(three_graphs)
consistent_triples = triples.filter(lambda graphs: consistent(*graphs.values()))


def equal(graphs, *queries):
    """The one graph that all the queries give."""
    first, *others = [result(query, **graphs) for query in queries]
    assert all(other == first for other in others)
    return first


@pytest.mark.rules("graphs.union", "graphs.intersect", "graphs.consistent")
@examples(0.6)
@given(triples)
def test_union_and_intersection_of_facts(witness, graphs):
    """UNION and INTERSECT unite and intersect all that two graphs say, if they are consistent."""
    g, h = graphs["h"], graphs["k"]
    expected = [facts(g) | facts(h), facts(g) & facts(h)] if consistent(g, h) else [set(), set()]
    assert [facts(result(f"h {op} k", **graphs)) for op in ("UNION", "INTERSECT")] == expected
    witness(expected[1] and facts(g) != facts(h))


@pytest.mark.rules("graphs.minus")
@examples(0.6)
@given(triples)
def test_minus_is_the_largest_graph_without_the_other(witness, graphs):
    """G MINUS H says all that G says of the objects that are not in H and stand on none that is."""
    g, h = graphs["h"], graphs["k"]
    gone = {*h.nodes, *h.edges, *h.paths}
    supports = {o: {o, *shape} for _, o, what, shape in facts(g) if what == "shape"}
    expected = {fact for fact in facts(g) if not supports[fact[1]] & gone}
    assert facts(result("h MINUS k", **graphs)) == expected
    witness(expected and expected != facts(g))


@pytest.mark.rules("graphs.union", "graphs.intersect")
@examples(0.3)
@given(triples)
def test_commutative_and_idempotent(witness, graphs):
    """UNION and INTERSECT are commutative and idempotent, with the empty graph as unit and zero."""
    graphs = graphs | {"none": EMPTY}
    equal(graphs, "g UNION h", "h UNION g")
    witness(equal(graphs, "g INTERSECT h", "h INTERSECT g").edges)
    assert equal(graphs, "g UNION g", "g INTERSECT g", "g UNION none") == graphs["g"]
    assert result("g INTERSECT none", **graphs) == EMPTY


@pytest.mark.rules("graphs.union", "graphs.intersect")
@examples(0.3)
@given(consistent_triples)
def test_consistent_graphs_form_a_distributive_lattice(witness, graphs):
    """On consistent graphs UNION and INTERSECT associate, absorb and distribute."""
    for one, other in ("UNION", "INTERSECT"), ("INTERSECT", "UNION"):
        witness(equal(graphs, f"(g {one} h) {one} k", f"g {one} (h {one} k)").edges)
        equal(graphs, f"g {one} (g {other} h)", "g")
        equal(graphs, f"g {one} (h {other} k)", f"(g {one} h) {other} (g {one} k)")


@pytest.mark.rules("graphs.minus", "graphs.union", "graphs.intersect")
@examples(0.3)
@given(consistent_triples)
def test_minus(witness, graphs):
    """On consistent graphs G ∖ (H ∪ K) = (G ∖ H) ∖ K, and ∖ K distributes over ∪ and ∩."""
    equal(graphs, "h MINUS (g UNION k)", "h MINUS g MINUS k", "h MINUS k MINUS g")
    witness(equal(graphs, "(g UNION h) MINUS k", "(g MINUS k) UNION (h MINUS k)").edges)
    equal(graphs, "(g INTERSECT h) MINUS k", "(g MINUS k) INTERSECT (h MINUS k)")
    assert equal(graphs, "g MINUS g", "(g MINUS h) INTERSECT h") == EMPTY


@pytest.mark.rules("graphs.union", "graphs.intersect", "graphs.consistent")
def test_inconsistent_graphs_form_no_lattice():
    """Counterexample: on inconsistent graphs UNION does not associate, and nothing absorbs."""
    graphs = {"g": graph("ab", e="ab"), "h": graph("ab", e="ba"), "k": graph("c")}
    assert result("(g UNION h) UNION k", **graphs) == graphs["k"]
    assert result("g UNION (h UNION k)", **graphs) == EMPTY
    assert result("g INTERSECT (g UNION h)", **graphs) == EMPTY


@pytest.mark.rules("graphs.intersect", "graphs.consistent")
def test_intersection_of_inconsistent_graphs_is_not_associative():
    """Counterexample: INTERSECT does not associate if a third graph can remove the clash."""
    graphs = {"g": graph("ab", e="ab"), "h": graph("ab", e="ba"), "k": graph("a")}
    assert result("(g INTERSECT h) INTERSECT k", **graphs) == EMPTY
    assert result("g INTERSECT (h INTERSECT k)", **graphs) == graphs["k"]


@pytest.mark.rules("graphs.minus")
def test_minus_takes_the_edges_that_lose_an_end():
    """Counterexample: (G ∖ H) ∪ (G ∩ H) is not G, since an edge or path goes with its end."""
    graphs = {"g": graph("ab", {"p": "aeb"}, e="ab"), "h": graph("a")}
    assert result("(g MINUS h) UNION (g INTERSECT h)", **graphs) == graph("ab")


@pytest.mark.rules("graphs.minus", "graphs.intersect")
def test_double_minus_is_not_intersection():
    """Counterexample: G ∖ (G ∖ H) is not G ∩ H, since MINUS reads only identifiers."""
    graphs = {"g": Graph({"a": Record(frozenset("A"))}), "h": graph("a")}
    assert result("g MINUS (g MINUS h)", **graphs) == graphs["g"]
    assert result("g INTERSECT h", **graphs) == graphs["h"]
