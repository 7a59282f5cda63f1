"""Closure, views and renaming."""

from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from spec_interp import Graph, Table, parse
from spec_interp.generators import queries
from spec_interp.model.graph import validate
from spec_interp.model.literals import Literal
from spec_interp.model.values import members
from tests.laws.helpers import (
    FAILS,
    SMALL,
    bag,
    examples,
    facts,
    graph,
    has_content,
    outcome,
    printed,
    renamed,
    written,
)

# Nothing here reads an identifier, or chooses by one.
BLIND = replace(SMALL, objects=False, walks=False, views=False, construct=False)
# Nothing here can tell one spelling of a new identifier from another.
UNNAMED = replace(SMALL, objects=False)


@pytest.mark.rules("model.graph", "construct.clause", "construct.path", "queries.body")
@examples(1)
@given(written(queries.graph_query))
def test_closure(witness, case):
    """Every graph query gives a path property graph, whose properties are sets of literals."""
    catalog, query = case
    if (made := outcome(query, catalog)) is not FAILS:
        validate(made)
        assert all(len(edge.shape) == 2 for edge in made.edges.values())
        for records in made.nodes, made.edges, made.paths:
            for value in (v for record in records.values() for v in record.values.values()):
                assert members(value)
                assert all(isinstance(member, Literal) for member in members(value))
        new = made not in catalog.graphs.values()
        witness(new and made.edges, new and made.paths)


def summary(found, catalog):
    """A graph up to the names of its new objects, which are spelled by their own records."""
    if found is FAILS:
        return FAILS
    known = {o for g in catalog.graphs.values() for _, o, _, _ in facts(g)}
    return sorted(
        printed(renamed(Graph({o: record}), lambda o: o if o in known else "new"))
        + str([x if x in known else "new" for x in record.shape])
        for records in (found.nodes, found.edges, found.paths)
        for o, record in records.items()
    )


@pytest.mark.rules("queries.head", "queries.script", "desugar.hoist", "match.location")
@examples(0.4)
@given(written(lambda s: queries.graph_query(replace(s, room=12, nesting=0)), UNNAMED))
def test_a_view_is_its_query(witness, case):
    """GRAPH, GRAPH VIEW, ON ( q ) and a saved result of q are the same graph to a pattern."""
    catalog, q = case
    use = "CONSTRUCT (x {degree := COUNT(*)})-[e]-(y) MATCH (x)-[e]-(y) ON"
    inlined = outcome(f"{use} ({q})", catalog)
    named = [
        outcome(f"{head} ({q}){end} {use} v", catalog)
        for head, end in (("GRAPH v AS", ""), ("GRAPH VIEW v AS", ";"))
    ]
    if (saved := outcome(q, catalog)) is not FAILS:
        saved = outcome(f"{use} v", replace(catalog, graphs={**catalog.graphs, "v": saved}))
    assert all(summary(found, catalog) == summary(inlined, catalog) for found in [*named, saved])
    witness(has_content(inlined))


@pytest.mark.rules("queries.head", "construct.new")
def test_a_view_used_twice_is_not_its_query_written_twice():
    """Counterexample: a view makes its new objects once, and each copy of its query anew."""
    count = "SELECT COUNT(*) MATCH (x) ON {0}, (x) ON {0}"
    assert bag("GRAPH v AS (CONSTRUCT ()) " + count.format("v")) == {(1,): 1}
    assert bag(count.format("(CONSTRUCT ())")) == {(0,): 1}


@pytest.mark.rules("match.clause", "tables.select", "model.order")
@examples(0.5)
@given(written(queries.script, BLIND), st.data())
def test_renaming_changes_nothing(witness, case, data):
    """Renaming identifiers changes no result that neither shows one nor breaks a tie by one."""
    catalog, query = case
    names = sorted({o for g in catalog.graphs.values() for _, o, _, _ in facts(g)})
    name = dict(zip(names, data.draw(st.permutations(names)), strict=True))
    other = replace(catalog, graphs={n: renamed(g, name.get) for n, g in catalog.graphs.items()})
    found = outcome(query, catalog)
    assert printed(outcome(query, other)) == printed(found)
    witness(has_content(found) and other != catalog)


@pytest.mark.rules("paths.order")
def test_renaming_changes_ties():
    """Counterexample: which of two equally cheap walks is the shortest depends on their names."""
    g = graph("ab", e="ab", f="ab")
    query = "SELECT id(edges(p)[0]) MATCH (x)-/p/->(y) WHERE x <> y"
    assert bag(query, g=g) == {("e",): 1}
    assert bag(query, g=renamed(g, lambda o: o.replace("e", "z"))) == {("f",): 1}


@pytest.mark.rules("syntax.grammar", "construct.new")
@examples(0.4)
@given(written(queries.script))
def test_the_canonical_form_means_the_same(witness, case):
    """A script and its printed form give the same cells, or the same graph."""
    catalog, query = case
    first, second = (outcome(text, catalog) for text in (query, str(parse(query))))
    if isinstance(first, Table):
        second = replace(second, columns=first.columns)  # a column is named as it was written
    assert printed(first) == printed(second)
    witness(has_content(first) and query != str(parse(query)))
