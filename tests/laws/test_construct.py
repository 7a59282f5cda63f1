"""Grouping, new objects and CONSTRUCT."""

from collections import Counter
from itertools import combinations

import pytest
from hypothesis import given
from hypothesis import strategies as st

from spec_interp import Graph, Node, parse
from spec_interp.api.catalog import Catalog
from spec_interp.api.evaluation import prepare
from spec_interp.generators import expressions
from spec_interp.model.literals import TRUE
from spec_interp.model.values import EMPTY, Edge, Record, set_of
from spec_interp.rules.construct.grouping import grp, new
from spec_interp.rules.evaluator import Rules
from spec_interp.strategies import graphs
from tests.laws.helpers import (
    SMALL,
    START,
    after_start,
    examples,
    facts,
    graph,
    has_content,
    outcome,
    result,
    written,
)

# Values that a careless spelling would confuse.
SINGLES = [1, 1.0, TRUE, "1", "true", "a", "a', 'a", "node 'a'", Node("a"), Edge("a"), 0.5]
values = st.recursive(
    st.sampled_from([*SINGLES, EMPTY]),
    lambda inner: st.lists(inner, max_size=2).map(tuple) | st.lists(inner, max_size=2).map(set_of),
    max_leaves=3,
)


@pytest.mark.rules("construct.grp")
@given(
    st.lists(st.dictionaries(st.sampled_from("xyz"), st.sampled_from(SINGLES[:4]))),
    st.lists(st.sampled_from("xyz"), max_size=2),
)
def test_grp_partitions(witness, omega, gamma):
    """grp(Ω, Γ) puts each binding in one class, with just those that agree with it on Γ."""
    classes = grp(omega, [lambda mu, x=x: mu.get(x, EMPTY) for x in gamma])
    placed = [(key, mu) for key, group in classes.items() for mu in group]
    assert sorted(id(mu) for _, mu in placed) == sorted(map(id, omega))
    assert all(classes.values())
    for (key1, mu1), (key2, mu2) in combinations(placed, 2):
        assert (key1 == key2) == all(mu1.get(x) == mu2.get(x) for x in gamma)
    witness(1 < len(classes) < len(omega))


@pytest.mark.rules("construct.new")
@examples(0.5)
@given(st.lists(values, max_size=8))
def test_new_is_injective(witness, keys):
    """new(x, key) is the same exactly when the clause, the variable and the key are."""
    _, ctx = prepare(parse("CONSTRUCT ()"), Catalog(), Rules())
    calls = [(site, x, key) for site in (1, 2) for x in "xy" for key in [*SINGLES, *keys]]
    identifiers = [new(*call, ctx) for call in calls]
    assert len(set(identifiers)) == len(set(calls)) == len({*zip(identifiers, calls, strict=True)})
    witness(set(keys) - set(SINGLES))


@pytest.mark.rules("construct.new", "construct.extend")
@examples(0.2)
@given(graphs(SMALL))
def test_new_is_fresh(witness, g):
    """No new object is in a loaded graph, not even in a saved result of the same query."""
    query = "CONSTRUCT ()-[]->(GROUP x), (x)-/@p/->(y) MATCH (x)-/p <_>/->(y)"
    loaded = {"g": g}
    for name in "hk":
        made = result(query, **loaded)
        known = {o for each in loaded.values() for _, o, _, _ in facts(each)}
        assert {o for _, o, _, _ in facts(made)} & known <= {*g.nodes, *g.edges}
        loaded[name] = made
    witness(made.paths)


@pytest.mark.rules("construct.node", "construct.edge", "construct.path", "construct.clause")
@examples(0.3)
@given(graphs(SMALL))
def test_identity(witness, g):
    """Constructing each node, edge and stored path as it was matched gives the graph back."""
    query = (
        "CONSTRUCT (x), (x)-[e]->(y), (x)-/@p/->(z)"
        " MATCH (x) OPTIONAL (x)-[e]->(y) OPTIONAL (x)-/@p/->(z)"
    )
    assert result(query, g=g) == g
    witness(g.paths and g.edges)


@pytest.mark.rules("construct.labels", "construct.properties", "construct.extend")
@examples(0.3)
@given(graphs(SMALL))
def test_copies(witness, g):
    """A copy of each node has the labels and properties of its original, and another identity."""
    copies = result("CONSTRUCT (=x {original := id(x)}) MATCH (x)", g=g).nodes
    assert copies.keys().isdisjoint(g.nodes)
    assert sorted(copies.values(), key=lambda copy: copy.values["original"]) == [
        node._replace(values={**node.values, "original": a}) for a, node in sorted(g.nodes.items())
    ]
    witness(len(copies) > 1)


@pytest.mark.rules("construct.grp", "construct.extend", "aggregates.count")
@examples(0.3)
@given(graphs(SMALL), st.sampled_from(["num", "misc"]))
def test_one_object_per_group(witness, g, key):
    """A new node is made per GROUP key, else per binding; a new edge, per pair of ends."""
    edges = g.edges.values()

    def counts(pattern, kind):
        made = result(f"CONSTRUCT {pattern} {START}", g=g)
        return sorted(record.values["n"] for record in made.of(kind).values())

    by_key = Counter(edge.values.get(key) for edge in edges)
    by_ends = Counter(edge.shape for edge in edges)
    assert counts("({n := COUNT(*)})", Node) == [1] * len(edges)
    assert counts(f"(GROUP e.{key} {{n := COUNT(*)}})", Node) == sorted(by_key.values())
    assert counts("(x)-[{n := COUNT(*)}]->(y)", Edge) == sorted(by_ends.values())
    witness(1 < len(by_key) < len(edges) > len(by_ends))


@pytest.mark.rules("construct.when", "construct.basic", "match.where")
@examples(0.4)
@given(written(lambda s: expressions.condition(after_start(s))))
def test_when_is_where_if_nothing_is_assigned(witness, case):
    """On a pattern of matched objects with no assignments, WHEN ξ is WHERE ξ."""
    catalog, xi = case
    filtered = outcome(f"CONSTRUCT (x)-[e]->(y) WHEN {xi} {START}", catalog)
    assert filtered == outcome(f"CONSTRUCT (x)-[e]->(y) {START} WHERE {xi}", catalog)
    witness(has_content(filtered) and filtered.edges != catalog.graphs["g"].edges)


@pytest.mark.rules("construct.when", "construct.properties")
def test_when_is_not_where_under_an_aggregate():
    """Counterexample: an assignment's aggregate counts the bindings that WHEN drops."""
    g = graph("ab", e="ab", f="aa")
    head, match = "CONSTRUCT (x {n := COUNT(*)})", "MATCH (x)-[]->(y)"
    assert result(f"{head} WHEN x <> y {match}", g=g) == Graph({"a": Record(values={"n": 2})})
    assert result(f"{head} {match} WHERE x <> y", g=g) == Graph({"a": Record(values={"n": 1})})


@pytest.mark.rules("construct.clause", "construct.properties", "graphs.union")
@examples(0.3)
@given(graphs(SMALL))
def test_a_comma_is_a_union(witness, g):
    """CONSTRUCT b₁, b₂ is the UNION of the two constructs, if they make no new object."""
    items = "(x:New {num := y.num})", "(x)-[e {num := 7}]->(y)"
    together = result(f"CONSTRUCT {', '.join(items)} {START}", g=g)
    assert together == result(" UNION ".join(f"CONSTRUCT {b} {START}" for b in items), g=g)
    witness(together.edges)
