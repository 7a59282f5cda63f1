"""Ties that are independent are decided, however many there are.

Each graph has some hundreds of nodes, in diamonds: two ways from a start to an end. A right claim
is the reference's result on a graph from which one way of each diamond has been removed at random.
A wrong one comes from a graph whose first diamond has a way that the real one lacks.
"""

from random import Random

import pytest

from spec_interp import evaluate, verify
from spec_interp.formats.pgjson import graph_from_json
from spec_interp.model.errors import ignore

DIAMONDS = 80


def diamonds(shape, ways, first=("y", "y")):
    """The way through u is of kind x, and that through v of kind y; the first has `first`."""
    nodes, edges = {}, []
    for i in range(DIAMONDS):
        start = {"apart": f"s{i}", "hub": "s", "chain": f"t{i - 1}"}[shape]
        open_ways = ways(i)
        for end in start, f"t{i}":
            nodes[end] = {"id": end, "labels": ["End"], "properties": {"name": end, "half": i % 2}}
        for way, kind in zip("uv", "xy" if i else first, strict=True):
            name = f"{way}{i}" if i or kind == "y" else "other"
            properties = {"name": name, "kind": kind, "n": 2 * (kind == "x")}
            nodes[way + str(i)] = {"id": way + str(i), "properties": properties}
            if way in open_ways:
                ends = (start, way + str(i)), (way + str(i), f"t{i}")
                edges += [{"id": a + b, "from": a, "to": b, "labels": ["k"]} for a, b in ends]
    return graph_from_json({"nodes": list(nodes.values()), "edges": edges})


WALK = "MATCH (a:End)-/p <:k :k>/->(b:End)"
VIA = "nodes(p)[1]"
STORED = f"GRAPH h AS (CONSTRUCT (a)-/@p/->(b) {WALK})"
PROJECTED = f"GRAPH h AS (CONSTRUCT (a)-/p/->(b) {WALK})"
VIEW = "PATH v = (x:End)-[:k]->()-[:k]->(y)"
ONE = "(SELECT m.kind MATCH (m)-[:k]->(b) LIMIT 1)"
ENDS = "MATCH (b:End) WHERE ()-[:k]->(b)"
QUERIES = [
    f"CONSTRUCT (a)-[:via {{m := {VIA}.name}}]->(b) {WALK}",
    f"CONSTRUCT (a)-[:via]->({{m := {VIA}.kind}})-[:via]->(b) {WALK}",
    f"CONSTRUCT ({{m := {VIA}.kind}}) {WALK}",
    f"CONSTRUCT (a {{m := {VIA}.name}}) {WALK}",
    f"CONSTRUCT (a {{m := COLLECT({VIA}.name), n := SUM({VIA}.n)}}) {WALK}",
    f"CONSTRUCT (x GROUP {VIA}.kind {{kind := {VIA}.kind, n := COUNT(*)}}) {WALK}",
    f"CONSTRUCT (x GROUP b.half {{half := b.half, via := {VIA}.name}}) {WALK}",
    f"CONSTRUCT (a)-[:via]->(b) WHEN {VIA}.kind = 'x' {WALK}",
    f"CONSTRUCT (a)-[e {{m := {VIA}.kind}}]->(b) WHEN e.m = 'x' {WALK}",
    f"CONSTRUCT (a)-/@p/->(b) WHEN {VIA}.kind = 'x' {WALK}",
    f"CONSTRUCT (a)-/p/->(b) {WALK} WHERE {VIA}.kind = 'x'",
    f"SELECT b, a MATCH (b:End) OPTIONAL (a)-/p <:k :k>/->(b) WHERE a:End AND {VIA}.kind = 'x'",
    f"SELECT b, m {WALK} OPTIONAL (m)-[:k]->(b) WHERE m = {VIA} AND m.kind = 'x'",
    f"SELECT COUNT(m) {WALK} OPTIONAL (m)-[:k]->(b) WHERE m IN nodes(p) AND m.kind = 'x'",
    f"SELECT COLLECT({VIA}.name) {WALK}",
    f"SELECT COLLECT({VIA}.kind) {WALK}",
    f"SELECT COLLECT(DISTINCT {VIA}.name), COUNT(*) {WALK}",
    f"SELECT b.half, COLLECT({VIA}.name) {WALK}",
    f"SELECT a, COLLECT({VIA}.kind) AS kinds {WALK} ORDER BY a",
    f"SELECT COLLECT(nodes(p)) {WALK} WHERE {VIA}.kind = 'x'",
    f"SELECT COLLECT(p) {WALK} WHERE {VIA}.kind = 'x'",
    f"SELECT {VIA}.kind, COUNT(*) {WALK}",
    f"SELECT COUNT(*), SUM({VIA}.n) {WALK} WHERE {VIA}.kind = 'x'",
    f"SELECT MIN({VIA}.name), AVG({VIA}.n) {WALK}",
    f"SELECT {VIA}.kind {WALK}",
    f"SELECT {VIA}.name AS m {WALK} ORDER BY m LIMIT 10",
    f"{STORED} SELECT a, nodes(q)[1].name MATCH (a)-/@q/->(b) ON h",
    f"{STORED} SELECT COUNT(*) MATCH ()-/@q <:k :k>/->() ON h WHERE nodes(q)[1].kind = 'x'",
    f"{STORED} SELECT m.name MATCH (m {{kind = 'x'}}) ON h",
    f"{PROJECTED} SELECT b, m.name MATCH (m)-[:k]->(b:End) ON h",
    f"{PROJECTED} SELECT a, nodes(q)[1].name MATCH (a:End)-/q <:k :k>/->(b) ON h",
    f"{PROJECTED} CONSTRUCT (n) MATCH (n) MINUS (CONSTRUCT (m) MATCH (m {{kind = 'x'}}) ON h)",
    f"GRAPH VIEW h AS (CONSTRUCT (b {{m := {VIA}.kind}}) {WALK}); "
    "SELECT b MATCH (b {m = 'x'}) ON h",
    f"{VIEW} SELECT b, {VIA}.name MATCH (a)-/p <~v>/->(b)",
    f"{VIEW} SELECT b, {VIA}.name MATCH (a)-/p <~v ~v?>/->(b)",
    f"{VIEW} CONSTRUCT (a)-[:via {{m := {VIA}.name}}]->(b) MATCH (a)-/p <~v>/->(b)",
    f"{VIEW} PATH w = (a)-/p <~v>/->(b) WHERE {VIA}.kind = 'x' SELECT a, b MATCH (a)-/<~w>/->(b)",
    f"PATH v = (a:End)-/p <:k :k>/->(b) COST 1 + {VIA}.n SELECT b, c MATCH (a)-/<~v> COST c/->(b)",
    f"SELECT b {ENDS} AND {ONE} = 'x'",
    f"SELECT COUNT(*) {ENDS} AND {ONE} = 'x'",
    f"SELECT {ONE} AS kind, COUNT(*) {ENDS}",
    f"SELECT b.half, COUNT(*) {ENDS} AND 'x' IN {ONE}",
    f"SELECT (SELECT COUNT(*) {ENDS} AND {ONE} = 'x')",
    f"CONSTRUCT (b) {ENDS} AND EXISTS (SELECT 1 MATCH (b) WHERE {ONE} = 'x')",
    f"SELECT b MATCH (b:End) WHERE EXISTS (SELECT 1 {WALK} WHERE {VIA}.kind = 'x')",
]


def claim(query, graph):
    return evaluate(query, {"g": graph}, on_warning=ignore)


def pytest_generate_tests(metafunc):
    """Each query on one shape in turn; with --all-cases, on all three."""
    if "shape" in metafunc.fixturenames:
        every = metafunc.config.getoption("--all-cases")
        pairs = [
            pytest.param(query, shape, id=f"{i}-{shape}")
            for i, query in enumerate(QUERIES)
            for n, shape in enumerate(("apart", "hub", "chain"))
            if every or (i + n) % 3 == 0
        ]
        metafunc.parametrize(("query", "shape"), pairs)


def test_many_independent_ties(query, shape):
    whole, rng = diamonds(shape, lambda _: "uv"), Random(query)
    one_way = diamonds(shape, lambda _: rng.choice("uv"))
    other = diamonds(shape, lambda _: "u", first="xy")
    right, wrong = (verify(query, claim(query, g), {"g": whole}) for g in (one_way, other))
    assert (right.status, wrong.status) == ("allowed", "rejected"), f"{right}\n{wrong}"


def test_ties_that_show_only_in_the_order_of_rows():
    query, rng = f"SELECT b.name {WALK} ORDER BY {VIA}.kind, b.name", Random(0)
    whole = {"g": diamonds("hub", lambda _: "uv")}
    assert verify(query, claim(query, diamonds("hub", lambda _: rng.choice("uv"))), whole)
    other = diamonds("hub", lambda i: rng.choice("uv") if i else "u", first="xy")
    assert verify(query, claim(query, other), whole).status == "rejected"


def test_ties_that_show_only_in_which_new_node_an_edge_reaches():
    query, rng = f"CONSTRUCT (b)-[:via]->(x GROUP {VIA}.kind) {WALK}", Random(0)
    whole = {"g": diamonds("apart", lambda _: "uv")}
    assert verify(query, claim(query, diamonds("apart", lambda _: rng.choice("uv"))), whole)
    three = f"CONSTRUCT (b)-[:via]->(x GROUP {VIA}.kind, b.half) {WALK}"
    assert verify(query, claim(three, whole["g"]), whole).status == "rejected"
