"""What is free is allowed, and nothing else."""

import random

import networkx
import pytest

from spec_interp import GCoreError, Limits, load_graph, verify
from spec_interp.formats.pgjson import graph_from_json


def graph(edges, nodes=""):
    """From "id:from>to" words. A node's name is its identifier."""
    triples = [word.replace(">", ":").split(":") for word in edges.split()]
    ids = sorted({*nodes, *(a for _, *ends in triples for a in ends)})
    return {
        "nodes": [{"id": a, "properties": {"name": [a]}} for a in ids],
        "edges": [{"id": e, "from": a, "to": b} for e, a, b in triples],
    }


DIAMOND = graph("ab:a>b ac:a>c bd:b>d cd:c>d bc:b>c")
A_TO_D = "MATCH (x {name = 'a'})-/p/->(y {name = 'd'})"
VIA_B, VIA_C = {"path": ["a", "ab", "b", "bd", "d"]}, {"path": ["a", "ac", "c", "cd", "d"]}


def table(columns, *rows):
    return {"columns": columns.split(), "rows": [list(row) for row in rows]}


def column(name, *cells):
    return table(name, *([cell] for cell in cells))


def verdict(query, claim, data=DIAMOND, **options):
    return verify(query, claim, {"g": graph_from_json(data)}, **options)


def node(id):
    return {"node": id}


def bare(*ids, edges=""):
    return {"nodes": [{"id": id} for id in ids], "edges": graph(edges)["edges"]}


NEW_PAIR = "GRAPH h AS (CONSTRUCT (u {k := 1})-[]->(v {k := 2}))"
TWO_PATHS = "MATCH (x {name = 'a'})-/2 SHORTEST p/->(y {name = 'd'})"
BY_SIZE = "SELECT x.name AS n MATCH (x)->(y) GROUP BY x ORDER BY COUNT(*) DESC"  # a, b: 2; c: 1
CASES = [
    # Names
    ("CONSTRUCT ()-[]->()", bare("p", "q", edges="r:p>q"), "allowed"),
    ("CONSTRUCT ()-[]->()", bare("p", "q", edges="r:p>p"), "rejected"),
    ("CONSTRUCT ()-[]->()", bare("p", "a", edges="r:p>a"), "rejected"),
    ("CONSTRUCT ()-[]->()", bare("p", "q", edges="ab:p>q"), "rejected"),
    ("CONSTRUCT ()-[]->()", bare("p", "q", edges="a:p>q"), "allowed"),  # I1: a is only a node
    ("SELECT x MATCH (x {name = 'a'})", column("x", node("z")), "rejected"),
    (f"{NEW_PAIR} SELECT x, y MATCH (x)-(y) ON h",
     table("x y", [node("1"), node("2")], [node("2"), node("1")]), "allowed"),
    (f"{NEW_PAIR} SELECT x, y MATCH (x)-(y) ON h",
     table("x y", [node("1"), node("2")], [node("2"), node("3")]), "rejected"),
    (f"{NEW_PAIR} SELECT x, {{x, y}} AS s MATCH (x)->(y) ON h",
     table("x s", [node("2"), {"set": [node("1"), node("2")]}]), "allowed"),
    (f"{NEW_PAIR} SELECT x, {{x, y}} AS s MATCH (x)->(y) ON h",
     table("x s", [node("3"), {"set": [node("1"), node("2")]}]), "rejected"),
    (f"{NEW_PAIR} SELECT x, y MATCH (x) ON h, (y) ON h LIMIT 2",
     table("x y", [node("1"), node("1")], [node("2"), node("2")]), "allowed"),
    (f"{NEW_PAIR} SELECT p MATCH ({{k = 1}})-/p/->({{k = 2}}) ON h",
     column("p", {"path": ["1", "2", "3"]}), "allowed"),
    # Spelling and order of new identifiers
    (f"{NEW_PAIR} SELECT id(x) AS i MATCH (x) ON h", column("i", "1", "2"), "allowed"),
    (f"{NEW_PAIR} SELECT length(id(x)) AS i MATCH (x) ON h", column("i", 1, 1), "undecided"),
    (f"{NEW_PAIR} SELECT id(x) AS i MATCH (x) ON h", column("i", "1"), "rejected"),
    (f"{NEW_PAIR} SELECT x.k AS k MATCH (x) ON h ORDER BY x", column("k", 1, 3), "rejected"),
    (f"{NEW_PAIR} SELECT id(x) AS i MATCH (x {{name = 'a'}})", column("i", "b"), "rejected"),
    (f"SELECT p {TWO_PATHS} ORDER BY p", column("p", VIA_B, VIA_C), "allowed"),
    (f"SELECT p {TWO_PATHS} ORDER BY p", column("p", VIA_C, VIA_B), "allowed"),
    (f"SELECT MAX(p) AS m {TWO_PATHS}", column("m", VIA_B), "allowed"),
    (f"SELECT MAX(p) AS m {TWO_PATHS}", column("m", VIA_C), "allowed"),
    (f"SELECT COLLECT(p) AS c {TWO_PATHS}", column("c", [VIA_B, VIA_C]), "allowed"),
    (f"SELECT COLLECT(p) AS c {TWO_PATHS}", column("c", [VIA_C, VIA_B]), "allowed"),
    # Walks
    (f"SELECT p {A_TO_D}", column("p", VIA_C), "allowed"),
    (f"SELECT p {A_TO_D}", column("p", VIA_B, VIA_C), "rejected"),
    (f"SELECT p {A_TO_D}",
     column("p", {"path": ["a", "ab", "b", "bc", "c", "cd", "d"]}), "rejected"),
    (f"SELECT p {A_TO_D}", column("p", {"path": ["a", "ab", "c", "cd", "d"]}), "rejected"),
    (f"SELECT p {TWO_PATHS}", column("p", VIA_C, VIA_C), "rejected"),
    (f"SELECT p {A_TO_D}, (z) WHERE z.name < 'c'", column("p", VIA_B, VIA_C), "rejected"),
    # Rows
    (BY_SIZE, column("n", "b", "a", "c"), "allowed"),
    (BY_SIZE, column("n", "a", "c", "b"), "rejected"),
    (f"{BY_SIZE} LIMIT 2 OFFSET 1", column("n", "a", "c"), "allowed"),
    (f"{BY_SIZE} LIMIT 1", column("n", "c"), "rejected"),
    ("SELECT x.name AS n MATCH (x) LIMIT 2", column("n", "d", "d"), "rejected"),
    # Numbers
    ("SELECT 0.1 + 0.2 AS v", column("v", 0.3), "allowed"),
    ("SELECT 0.1 + 0.2 AS v", column("v", 0.3000001), "rejected"),
    ("SELECT 4 / 2 AS v", column("v", 2), "allowed"),
    ("SELECT 1 AS v", column("v", 1.0), "allowed"),
    ("SELECT 1 AS v", column("v", True), "rejected"),
    ("SELECT 1 AS v", column("v", 1 + 1e-12), "rejected"),
    ("SELECT [1e15, 1000000000000000] AS v", column("v", [1e15 + 1, 10**15]), "allowed"),
    ("SELECT [1e15, 1000000000000000] AS v", column("v", [1e15, 10**15 + 1]), "rejected"),
    ("SELECT 1e-12 AS v", column("v", 2e-12), "rejected"),
    ("SELECT 0.0 AS v", column("v", 1e-17), "allowed"),
    ("SELECT 1.7976931348623157e308 AS v", column("v", 10**400), "rejected"),
    # Columns and kinds
    ("SELECT 1 + 1", column("?column?", 2), "allowed"),
    ("SELECT 1 + 1 AS v", column("w", 2), "rejected"),
    ("SELECT x MATCH (x {name = 'a'})", column("y", node("a")), "rejected"),
    ("SELECT 1, 2", column("v", 1), "rejected"),
    ("SELECT x MATCH (x:None)", bare(), "rejected"),
    ("CONSTRUCT (x) MATCH (x:None)", table(""), "rejected"),
]  # fmt: skip


@pytest.mark.parametrize(("query", "claim", "status"), CASES)
def test_verdict(query, claim, status):
    found = verdict(query, claim)
    assert found.status == status, found
    assert bool(found) == (status == "allowed") != bool(found.explanation)


@pytest.mark.parametrize(
    ("mention", "names", "status"),
    [
        ("", "cccc", "allowed"),
        ("", "abcd", "rejected"),
        ("WHERE y = y", "cccc", "allowed"),
        ("WHERE y = y", "abcd", "allowed"),
    ],
)
def test_a_subquery_chooses_once_for_the_variables_that_it_mentions(mention, names, status):
    query = f"SELECT (SELECT x.name MATCH (x) {mention} LIMIT 1) AS n MATCH (y)"
    assert verdict(query, column("n", *names)).status == status


@pytest.mark.parametrize(
    "query",
    [
        f"{NEW_PAIR} SELECT x.k AS k MATCH (x) ON h ORDER BY x LIMIT 1",
        f"{NEW_PAIR} SELECT MIN(x).k AS k MATCH (x) ON h",
        f"{NEW_PAIR} SELECT x.k AS k MATCH (x)-(y) ON h WHERE [x] < [y]",
        f"{NEW_PAIR} SELECT (SELECT x.k MATCH (x) ON h ORDER BY id(x) LIMIT 1) AS k",
    ],
)
def test_every_order_of_new_identifiers_is_allowed(query):
    assert verdict(query, column("k", 1)) and verdict(query, column("k", 2))


@pytest.mark.parametrize(
    ("query", "allowed"),
    [
        ("SELECT 1", ""),
        ("SELECT (", "syntax"),
        ("SELECT 1 / 0", "arithmetic"),
        ("SELECT 1 / 0, -'a'", "arithmetic type"),
        ("SELECT 1 / 0 + -'a'", "arithmetic type"),
        ("SELECT 1 / 0 = 1 AND 3", "arithmetic type"),
        ("SELECT CASE WHEN TRUE THEN 1 / 0 ELSE -'a' END", "arithmetic"),
        ("SELECT CASE x.name WHEN 'd' THEN 1 / 0 ELSE -x.name END MATCH (x)", "arithmetic type"),
        ("SELECT -'a' MATCH (x) WHERE 1 / 0 = 1", "arithmetic"),
        (f"SELECT CASE nodes(p)[1].name WHEN 'b' THEN 1 / 0 ELSE -'a' END {A_TO_D}",
         "arithmetic type"),
        ("CONSTRUCT (x {i := 1 / 0, j := -'a'}) WHEN TRUE MATCH (x)", "arithmetic type"),
        ("SELECT x, SUM(CASE x.name WHEN 'd' THEN 'a' ELSE 1 END) / 0 MATCH (x)",
         "arithmetic type"),
        ("PATH v = (x)->(y) COST 0 SELECT 1 MATCH ()-/<~v>/->()", "cost"),
        ("SELECT z, 1 / 0", "static"),
        ("SELECT z MATCH (x) ON nowhere", "static catalog"),
        ("SELECT z, $absent", "static catalog"),
    ],
)  # fmt: skip
def test_any_error_that_applies_and_no_other(query, allowed):
    for code in "syntax static unsupported catalog type arithmetic cost identity data".split():  # noqa: SIM905
        found = verdict(query, GCoreError(code, ""))
        assert found.status == ("allowed" if code in allowed else "rejected"), (code, found)


@pytest.mark.parametrize("when", ["coalesce(x.i, 'a') * 2 = 2", "coalesce(x.i, 'a')"])
def test_an_error_that_only_a_failed_assignment_lets_when_reach_is_not_allowed(when):
    query = f"CONSTRUCT (x {{i := 1 / 0}}) WHEN {when} MATCH (x)"
    assert verdict(query, {"error": "type"}).status == "undecided"


@pytest.mark.slow
def test_too_many_bindings_to_reorder_leave_the_doubt():
    many = ", ".join(["()"] * 6)
    query = f"CONSTRUCT (x {{i := 1 / 0}}) WHEN coalesce(x.i, 'a') MATCH {many}, (x {{name = 'a'}})"
    assert verdict(query, {"error": "type"}).status == "undecided"


def test_limits_decide_nothing():
    assert verdict("SELECT 1", {"error": "limit"}).status == "undecided"
    assert verdict(f"SELECT p {TWO_PATHS}", column("p"), limits=Limits(k=1)).status == "undecided"


def test_a_rejection_shows_only_what_differs():
    claim = graph("", "abcd")
    claim["nodes"][1]["properties"]["name"] = ["B"]
    del claim["nodes"][2]
    assert str(verdict("CONSTRUCT (x) MATCH (x)", claim)).splitlines() == [
        "rejected",
        '  node "b": expected {"properties": {"name": ["b"]}}, '
        'found {"properties": {"name": ["B"]}}',
        '  missing node {"id": "c", "properties": {"name": ["c"]}}',
    ]


LADDER = graph(" ".join(f"{side}{i}:{i}>{i + 1}" for i in range(60) for side in "lr"))
ACROSS = "MATCH (x {name = '0'})-/p/->(y {name = '60'})"
ZIGZAG = [*(id for i in range(60) for id in (str(i), "rl"[i % 2] + str(i))), "60"]


def test_one_walk_among_two_to_the_sixty():
    assert verdict(f"SELECT p {ACROSS}", column("p", {"path": ZIGZAG}), LADDER)
    broken = column("p", {"path": [*ZIGZAG[:-2], "l0", "60"]})
    assert verdict(f"SELECT p {ACROSS}", broken, LADDER).status == "rejected"
    for item in "length(p)", "nodes(p)[1].name", "id(edges(p)[30])", "edges(p)[length(p) - 1]":
        assert verdict(f"SELECT {item} {ACROSS}", column("v", 7), LADDER).status == "rejected"


def test_a_search_that_runs_out_is_undecided():
    query = f"SELECT nodes(p)[1] IN edges(p) {ACROSS}"  # false for each of the walks
    found = verdict(query, column("v", True), LADDER, budget=10_000)
    assert found.status == "undecided"
    assert "budget" in found.explanation


@pytest.mark.parametrize("options", [{"budget": -1}, {"tolerance": 1}, {"tolerance": float("nan")}])
def test_bad_options(options):
    with pytest.raises(ValueError, match=next(iter(options))):
        verdict("SELECT 1", column("1", 1), **options)


def random_shortest_walks(routes, start):
    """By NetworkX, with each tie broken at random."""
    rng, before = random.Random(0), networkx.predecessor(routes, start)
    for end in before:
        walk = [end]
        while walk[0] != start:
            a = rng.choice(before[walk[0]])
            walk[:0] = a, rng.choice(list(routes[a][walk[0]]))
        yield walk


SHOWN = {
    "p": lambda walk: {"path": walk},
    "nodes(p)": lambda walk: [node(a) for a in walk[::2]],
    "edges(p)": lambda walk: [{"edge": e} for e in walk[1::2]],
}


@pytest.fixture(params=["grid", pytest.param("air-routes", marks=pytest.mark.public_data)])
def network(request):
    """A graph, a pattern from one of its nodes, and a shortest walk to each node."""
    if request.param == "grid":
        edges = networkx.grid_2d_graph(9, 9).to_directed().edges
        words = (f"{a}{b}{c}{d}:{a}{b}>{c}{d}" for (a, b), (c, d) in edges)
        loaded, start = graph_from_json(graph(" ".join(words))), "00"
    else:
        loaded, start = load_graph(request.getfixturevalue("data") / "air-routes"), "3"
    routes = networkx.MultiDiGraph([(*edge.shape, e, {}) for e, edge in loaded.edges.items()])
    pattern = f"MATCH (x)-/p/->(y) WHERE id(x) = '{start}'"
    return {"g": loaded}, pattern, list(random_shortest_walks(routes, start))


@pytest.mark.parametrize("item", SHOWN)
def test_many_ties_at_once(network, item):
    graphs, pattern, walks = network

    def status(walks):
        return verify(
            f"SELECT {item} {pattern}", column(item, *map(SHOWN[item], walks)), graphs
        ).status

    start, e, near = walks[1]
    back = next(f for f, edge in graphs["g"].edges.items() if edge.shape == (near, start))
    detour = [start, e, near, back, *walks[-1]]
    assert status(walks) == "allowed"
    assert status(walks[:-1]) == status([*walks[:-1], detour]) == "rejected"


def test_ties_that_act_on_rows_one_at_a_time(network):
    graphs, pattern, walks = network
    query = f"SELECT y, nodes(p)[1] {pattern}"
    rows = [[node(walk[-1]), node(walk[2]) if walk[2:] else None] for walk in walks]
    assert verify(query, table("y via", *rows), graphs)
    rows[1][1] = rows[2][1]
    assert verify(query, table("y via", *rows), graphs).status == "rejected"
