"""Patterns, WHERE and OPTIONAL."""

import re
from collections import Counter
from dataclasses import replace

import pytest
from hypothesis import given

from spec_interp import Edge, Node
from spec_interp.generators import expressions, patterns
from spec_interp.model.values import EMPTY, members
from spec_interp.strategies import graphs
from tests.laws.helpers import (
    FAILS,
    SMALL,
    START,
    after_start,
    bag,
    examples,
    graph,
    has_content,
    written,
)

# The identifier of a computed path depends on the text of the script, so none may be read.
PLAIN = replace(SMALL, walks=False, construct=False, tables=False)


def independent_blocks(s):
    """Two blocks that share only what START declares, and all the variables."""
    s = replace(after_start(s), room=60)
    first, one = patterns.block(s)
    second, other = patterns.block(replace(s, taken=frozenset(re.findall(r"\w+", first))))
    return first, second, ", ".join({**one.names, **other.names})


def conditions(s):
    return [f"({expressions.condition(after_start(s))})" for _ in "ab"]


@pytest.mark.rules("match.node", "match.edge", "match.full-pattern", "desugar.pattern")
@examples(0.3)
@given(graphs(SMALL))
def test_matching_is_homomorphic(witness, g):
    """A chain matches every choice of edges that fits it, whether or not they differ."""
    expected = Counter(
        (Node(first.source), Edge(e), Edge(f), Node(second.source))
        for e, first in g.edges.items()
        for f, second in g.edges.items()
        if first.target == second.target and "r" in first.labels
        if g.nodes[second.source].labels & {"A", "B"}
    )
    for pattern in "(x)-[e:r]->()<-[f]-(z:A|B)", "(z:A|B)-[f]->(y), (y)<-[e:r]-(x)":
        assert bag(f"SELECT x, e, f, z MATCH {pattern}", g=g) == expected
    witness({e == f for _, e, f, _ in expected} == {True, False})


@pytest.mark.rules("match.edge", "bindings.union")
@examples(0.3)
@given(graphs(SMALL))
def test_no_direction_is_the_union_of_both(witness, g):
    """(x)-[e]-(y) matches what either direction matches, and a loop once."""
    either, right, left = (
        bag(f"SELECT x, e, y MATCH (x){link}(y)", g=g) for link in ("-[e]-", "-[e]->", "<-[e]-")
    )
    assert either == right | left
    witness(right & left and right != left)


@pytest.mark.rules("match.property", "desugar.property", "operators.in")
@examples(0.3)
@given(graphs(SMALL))
def test_unrolling(witness, g):
    """{k = v} gives one binding per member, and {k = c} is the test c IN x.k."""
    held = {Node(a): members(node.values.get("misc", EMPTY)) for a, node in g.nodes.items()}
    unrolled = bag("SELECT x, v MATCH (x {misc = v})", g=g)
    assert unrolled == Counter((a, member) for a in held for member in held[a])
    tested = bag("SELECT x MATCH (x {misc = 1})", g=g)
    assert tested == bag("SELECT x MATCH (x) WHERE 1 IN x.misc", g=g)
    witness(any(len(held[a]) > 1 for (a,) in tested))


@pytest.mark.rules("match.where", "operators.not", "expressions.condition")
@examples(0.4)
@given(written(conditions))
def test_a_condition_splits_the_matches(witness, case):
    """Each match passes exactly one of WHERE ξ and WHERE NOT ξ: there is no third truth value."""
    catalog, (xi, _) = case
    yes, no = (bag(f"SELECT e {START} WHERE {test}", catalog) for test in (xi, f"NOT {xi}"))
    assert (yes is FAILS) == (no is FAILS)
    if yes is not FAILS:
        assert yes + no == Counter((Edge(e),) for e in catalog.graphs["g"].edges)
        witness(yes and no)


@pytest.mark.rules("expressions.connective", "operators.not", "match.where")
@examples(0.4)
@given(written(conditions))
def test_connectives_commute_even_in_failing(witness, case):
    """a AND b, b AND a and NOT (NOT a OR NOT b) keep the same matches, or all fail."""
    catalog, (a, b) = case
    tests = f"{a} AND {b}", f"{b} AND {a}", f"NOT (NOT {a} OR NOT {b})"
    first, *others = [bag(f"SELECT e {START} WHERE {test}", catalog) for test in tests]
    assert others == [first, first]
    witness(has_content(first))


@pytest.mark.rules("expressions.connective", "match.where")
def test_a_conjunction_is_not_two_filters_in_turn():
    """Counterexample: a conjunct that fails alone is harmless beside one that is false."""
    g = graph("a")
    assert bag("SELECT x MATCH (x) WHERE 1 / 0 > 0 AND x:A", g=g) == Counter()
    assert bag("SELECT x MATCH (x) WHERE 1 / 0 > 0 HAVING x:A", g=g) is FAILS


@pytest.mark.rules("match.optional", "match.clause", "bindings.left-outer-join")
@examples(0.8)
@given(written(independent_blocks, PLAIN))
def test_independent_optionals_commute(witness, case):
    """OPTIONAL blocks that share only variables of the main pattern may come in either order."""
    catalog, (a, b, names) = case
    rows = bag(f"SELECT {names} {START} OPTIONAL {a} OPTIONAL {b}", catalog)
    assert rows == bag(f"SELECT {names} {START} OPTIONAL {b} OPTIONAL {a}", catalog)
    witness(has_content(rows) and len({tuple(c == EMPTY for c in row) for row in rows}) > 1)


@pytest.mark.rules("match.optional", "bindings.compatible")
def test_optionals_that_share_a_variable_do_not_commute():
    """Counterexample: of two OPTIONAL blocks with a new variable in common, the first binds it."""
    g = graph("abc", e="ab", f="ca")
    out, back = "OPTIONAL (x)-[]->(y)", "OPTIONAL (x)<-[]-(y)"
    start = "SELECT id(y) MATCH (x) WHERE id(x) = 'a'"
    assert bag(f"{start} {out} {back}", g=g) == {("b",): 1}
    assert bag(f"{start} {back} {out}", g=g) == {("c",): 1}


@pytest.mark.rules("match.optional", "expressions.exists", "expressions.scalar", "match.clause")
@examples(0.6)
@given(written(independent_blocks, replace(PLAIN, failures=False)))
def test_optional_extends_by_what_a_subquery_finds(witness, case):
    """OPTIONAL gives a binding one row for each match of the same block as a subquery, or one."""
    catalog, (block, _, _) = case
    found = f"(SELECT COUNT(*) MATCH {block}), EXISTS (SELECT 1 MATCH {block})"
    counts = bag(f"SELECT e, {found} {START}", catalog)
    extended = bag(f"SELECT e {START} OPTIONAL {block}", catalog)
    if FAILS in (counts, extended):  # as when a flag is read from two homes that disagree
        assert counts is extended
        return
    assert all(bool(exists) == (n > 0) for _, n, exists in counts)
    assert extended == {(e,): max(n, 1) for e, n, _ in counts}
    witness(len({min(n, 2) for _, n, _ in counts}) > 1)


@pytest.mark.rules("desugar.condition", "expressions.exists", "match.location")
@examples(0.4)
@given(written(lambda s: patterns.condition(after_start(s)), PLAIN))
def test_a_pattern_as_a_condition_is_exists(witness, case):
    """On objects of the default graph, a pattern as a condition is EXISTS of its match."""
    catalog, pattern = case
    rows = bag(f"SELECT e {START} WHERE {pattern}", catalog)
    assert rows == bag(f"SELECT e {START} WHERE EXISTS (CONSTRUCT () MATCH {pattern})", catalog)
    witness(0 < len(rows) < len(catalog.graphs["g"].edges))


@pytest.mark.rules("desugar.condition", "match.location", "match.home")
def test_a_pattern_as_a_condition_stays_at_home():
    """Counterexample: on another graph's object the pattern looks there, and EXISTS does not."""
    graphs = {"g": graph("a"), "h": graph("a", e="aa")}
    start = "SELECT x MATCH (x) ON h WHERE"
    assert bag(f"{start} (x)-[]->()", **graphs) == {(Node("a"),): 1}
    assert bag(f"{start} EXISTS (CONSTRUCT () MATCH (x)-[]->())", **graphs) == {}
