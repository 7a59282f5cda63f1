"""Queries on which the evaluators once went wrong. Each expected value follows from semantics/."""

import pytest

from spec_interp import GCoreError, Graph, evaluate
from spec_interp.formats.writing import dumps
from spec_interp.model.values import Record

pytestmark = pytest.mark.parametrize("evaluator", ["rules", "planner"])

A, B = Record(frozenset("A"), {"k": 1}), Record(frozenset("B"), {"k": 2})
G = Graph({"a": A, "b": B}, {"e": Record(shape=("a", "b"))})


def rows(query, evaluator, **graphs):
    return evaluate(query, graphs or {"g": G}, evaluator=evaluator, on_warning=print).rows


@pytest.mark.parametrize(
    "test",
    [
        "EXISTS (SELECT z MATCH (z) WHERE z.k = y.k)",
        "EXISTS (SELECT z MATCH (z) WHERE y IS NOT NULL OPTIONAL (y))",
        "EXISTS (SELECT z MATCH (z) OPTIONAL ((z)) WHERE y:B)",
        "(SELECT COUNT(*) MATCH (z) WHERE z = y) = 1",
        "({k = y.k})<-[]-()",
    ],
)
def test_a_subquery_reads_an_unbound_outer_variable_as_empty(test, evaluator):
    # Only a has a successor, so y is unbound beside b, and each condition on y is then false.
    query = f"SELECT x.k, {test} MATCH (x) OPTIONAL (x)-[]->(y)"
    assert rows(query, evaluator) == ((1, True), (2, False))


def test_equal_objects_unite_their_homes_even_if_both_describe_them_alike(evaluator):
    # The edge is in h alone, and h is one of the two homes of the set's one member.
    query = "SELECT {x, y} AS z, (z)-[]->() MATCH (x:A) ON g, (y:A) ON h"
    assert rows(query, evaluator, g=Graph(G.nodes), h=G)[0][1] is True


@pytest.mark.parametrize(
    "query",
    [
        "SELECT COLLECT({e})[0].k {match}",
        "SELECT (SELECT {e} {match} LIMIT 1).k",
        "SELECT COLLECT({y})[0] AS z, (z)-[]->() {match}",
        "SELECT MIN({p}) {match}",
        "SELECT {p} {match}",
    ],
)
def test_the_order_of_storage_does_not_choose_among_the_homes_of_one_object(query, evaluator):
    # A graph is a set of nodes, so the two orders are one graph and must give one result.
    def stored(order):
        nodes = dict([*G.nodes.items()][::order])
        edges = [{"e": Record(values={"k": k}, shape=tuple(s))} for k, s in ((1, "ab"), (2, "ba"))]
        paths = [{"p": Record(shape=tuple(walk))} for walk in ("aeb", "bea")]
        return {name: Graph(nodes, e, p) for name, e, p in zip("gh", edges, paths, strict=True)}

    match = "MATCH (x), (y1:A), ()-[e1]->(), ()-/@p1/->(), (y2:A) ON h, ()-[e2]->() ON h"
    either = {v: f"CASE WHEN x:A THEN {v}1 ELSE {v}2 END" for v in "eyp"}
    text = query.format(match=f"{match}, ()-/@p2/->() ON h", **either)
    found = evaluate(text, stored(-1), evaluator=evaluator)
    assert dumps(found, "json") == dumps(evaluate(text, stored(1), evaluator="rules"), "json")


def test_a_large_set_is_searched_like_a_small_one(evaluator):
    large = "{[1], [[2]], 3, 4, 5, 6, 7, 8, 9, 10}"
    query = f"SELECT x.k, x.k IN {large}, [x.k] IN {large}, [x.k, 3] SUBSET {large} MATCH (x)"
    assert rows(query, evaluator) == ((1, True, True, True), (2, False, True, False))


VIEW = "PATH v = (x)-[e]->(y) COST e.w "  # fails on G, whose edge has no w
EDGELESS = Graph({"z": A})


@pytest.mark.parametrize(
    "link", ["<~v>", "ALL <~v>", "@ <~v>", "ALL @ <~v>", "<~v*{0}>", "<:k (~v | :k)>"]
)
@pytest.mark.parametrize(
    "query",
    [
        "SELECT coalesce(n) AS s, (s:Nope)-/{link}/->() MATCH (n) ON h",
        "SELECT (s:Nope)-/{link}/->() MATCH (n) ON h GROUP BY coalesce(n) AS s",
        "SELECT n MATCH (n) ON h OPTIONAL (m:Nope) OPTIONAL (o) WHERE (m:Nope)-/{link}/->(n)",
        "SELECT coalesce(n) AS s, EXISTS (SELECT 1 MATCH () WHERE (s)-[:no]->()-/{link}/->()) "
        "MATCH (n) ON h",
        "SELECT (s:Nope)-/{link}/->() MATCH (n) ON h, (n) ON g2 GROUP BY coalesce(n) AS s",
    ],
)
def test_a_condition_evaluates_its_views_though_no_row_reaches_them(query, link, evaluator):
    with pytest.raises(GCoreError) as caught:
        rows(VIEW + query.format(link=link), evaluator, g=EDGELESS, h=G, g2=Graph(G.nodes))
    assert caught.value.code == "cost"


def test_a_condition_finds_its_home_anew_when_another_alias_holds_the_object(evaluator):
    # Beside a, the home is that of t, which is g. Beside b, t is a number, and it is that of u.
    aliases = "CASE WHEN n:B THEN z ELSE 1 END AS s, CASE WHEN n:A THEN z ELSE 1 END AS t"
    query = f"SELECT {aliases}, coalesce(n) AS u, (t)-/<~v>/->(u)-[]->(s) MATCH (z), (n) ON h"
    with pytest.raises(GCoreError) as caught:
        rows(VIEW + query, evaluator, g=EDGELESS, h=G)
    assert caught.value.code == "cost"
