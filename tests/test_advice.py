"""Warnings and hints for a first query: that they come when they should, and that they are true."""

import re
import statistics
from collections import Counter
from datetime import date

import pytest

from spec_interp import GCoreError, check, evaluate
from spec_interp.formats.pgjson import graph_from_json
from spec_interp.model.errors import did_you_mean, ignore
from spec_interp.model.table import Table
from spec_interp.syntax.foreign import FOREIGN
from spec_interp.syntax.signatures import AGGREGATES, FUNCTIONS


def graph(nodes, edges=""):
    return graph_from_json({
        "nodes": [{"id": n, "labels": [x], "properties": given} for n, (x, given) in nodes.items()],
        "edges": [
            {"id": a + b, "from": a, "to": b, "labels": ["route"], "properties": {"km": [9]}}
            for a, b in edges.split()
        ],
    })  # fmt: skip


AIRPORTS = graph(
    {
        "a": ("Airport", {"land": ["X"], "runways": [1], "opened": [{"date": "1990-05-01"}]}),
        "b": ("Airport", {"land": ["X"], "runways": [2], "gate": [1], "zip": ["10"]}),
        "c": ("Airport", {"land": ["Y"], "runways": [4], "gate": ["A"], "tags": [3, "hub"]}),
        "d": ("Airport", {"land": ["Y", "Z"], "runways": [8], "open": [True]}),
        "e": ("Airport", {"runways": [16], "seen": [{"timestamp": "2020-01-31T12:00:00"}]}),
        "f": ("City", {"land": ["Q"]}),
    },
    "ab ac bc ca cd de ea",
)


def warnings(query, graphs=(), **more):
    """The same under both evaluators."""
    found = {"planner": [], "rules": []}
    for evaluator, seen in found.items():
        data = {"g": AIRPORTS, **dict(graphs)}
        evaluate(query, data, evaluator=evaluator, on_warning=seen.append, **more)
    assert list(map(str, found["planner"])) == list(map(str, found["rules"]))
    return found["planner"]


def failure(query):
    with pytest.raises(GCoreError) as caught:
        evaluate(query, {"g": AIRPORTS, "my g": AIRPORTS}, on_warning=ignore)
    return caught.value


@pytest.mark.parametrize(
    ("pattern", "message", "hint"),
    [
        ("(a) WHERE a.runways = ▸'7'", "`runways` is always a number, never a string", "write 7"),
        ("(a) WHERE ▸'0.5' < a.runways", "never a string", "write 0.5"),
        ("(a) WHERE a.runways <> ▸'many'", "never a string", "less or greater"),
        ("(a {runways = ▸'7'})", "never a string", "write 7"),
        ("()-[{km = ▸'9'}]->()", "`km` is always a number", "write 9"),
        ("(a) WHERE a.runways IN ▸['1', '2']", "never a string", "write 1"),
        ("(a) WHERE ▸{1, 2} SUBSET a.land", "always a string, never a number", "CAST the property"),
        ("(a) WHERE a.zip > ▸-10", "never a number", "write '-10', or CAST the property"),
        ("(a) WHERE between(a.runways, ▸'1', '3')", "never a string", "write 1"),
        ("(a) WHERE CASE a.open WHEN ▸'true' THEN TRUE END", "always a boolean", "write TRUE"),
        ("(a) WHERE a.opened < ▸'2000-01-01'", "always a date", "write DATE '2000-01-01'"),
        ("(a) WHERE a.seen > ▸DATE '2020-01-01'", "never a date", "'2020-01-01T00:00:00'"),
        ("(a) WHERE ▸TRUE IN a.tags", "always a number or a string", "CAST the property"),
    ],
)
def test_a_literal_of_a_kind_that_the_property_never_has(pattern, message, hint):
    marked = f"SELECT 1 MATCH {pattern}"
    [warning] = warnings(marked.replace("▸", ""))
    assert warning.span.start == marked.index("▸")
    assert message in warning.message and warning.hint.endswith(hint)


@pytest.mark.parametrize(
    "query",
    [
        "SELECT a MATCH (a) WHERE a.runways = 7 OR a.runways < 2.5 OR a.runways > -1",
        "SELECT a MATCH (a) WHERE a.gate = 'B' OR a.gate = 2",
        "SELECT a MATCH (a {tags = 'hub'}) WHERE 3 IN a.tags AND a.tags = {3, 'hub'}",
        "SELECT a MATCH (a) WHERE a.runways IN ['7', 7] OR a.runways IN ['7', a.gate]",
        "SELECT a MATCH (a) WHERE a.runways = NULL OR a.runways IN [] OR a.land IN [NULL, 1]",
        "SELECT a MATCH (a) WHERE a.opened < DATE '2000-01-01' AND CAST(a.zip AS INT) = 10",
        "SELECT a.land + 1 MATCH (a {runways = r}) WHERE size(a.land) = 1",
        "SELECT a MATCH (a) WHERE $n = 'any' OR a.runways = $n",
        "CONSTRUCT (a {runways := 'few'}) WHEN a.runways = 'few' MATCH (a)",
        "GRAPH VIEW v AS (CONSTRUCT (x) SET x.land := 1); SELECT a MATCH (a {land = 1}) ON v",
        "SELECT a MATCH (a) ON other WHERE a.zip = 10",
        "SELECT a MATCH (a {open = 'yes'}) ON t WHERE a.opened = 1990",
    ],
)
def test_no_alarm_over_a_comparison_that_may_hold(query):
    other = {"other": graph({"z": ("Depot", {"zip": [10]})})}
    table = Table(("open", "opened"), (("yes", date(2000, 1, 1)), (frozenset(), (1990, 1991))))
    assert warnings(query, other, tables={"t": table}, parameters={"n": "any"}) == []


def test_an_unknown_key_has_one_warning_also_in_properties():
    for read in "a.lands = 1", "properties([a], 'lands')":
        [warning] = warnings(f"SELECT {read} MATCH (a)")
        assert warning.hint == "did you mean `land`?"


ROUTES = "MATCH (a:Airport)-[:route]->(b)"
TWICE = "(x GROUP a.land)-[:r {n := COUNT(a)}]->(y GROUP b.land)"
# The seven routes by the lands at their ends. Airport d has two lands, and e has none.
BETWEEN = {("X", "X"): 1, ("X", "Y"): 2, ("Y", "X"): 1, ("Y", "YZ"): 1, ("YZ", ""): 1, ("", "X"): 1}


def remedy(query):
    [warning] = warnings(query)
    assert "make separate nodes" in warning.message
    return warning.hint.partition(": ")[2]


@pytest.mark.parametrize(
    "query",
    [
        f"CONSTRUCT {TWICE} {ROUTES}",
        f"CONSTRUCT {TWICE} {ROUTES} ON g WHERE a.runways > 0 OR FALSE OPTIONAL (b)->(c:City)",
        "CONSTRUCT (GROUP a.land :L)-[:r {n := COUNT(*)}]->(GROUP b.land :L) "
        "MATCH (a {runways = x})->(b {runways = x2})",
        "CONSTRUCT (x GROUP a.land {name := a.land}), (y GROUP b.land {name := b.land}), "
        f"(y)<-[e:r]-(x) SET e.n := COUNT(*) SET x:L SET y:L {ROUTES}",
    ],
)
def test_the_query_that_is_shown_makes_each_group_once(query):
    assert len(evaluate(query, {"g": AIRPORTS}, on_warning=ignore).nodes) == 8
    shown = remedy(query)
    assert warnings(shown) == []
    result = evaluate(shown, {"g": AIRPORTS})
    land = {n: "".join(r.properties.get("land", [])) for n, r in result.nodes.items()}
    assert sorted(land.values()) == ["", "X", "Y", "YZ"]
    counts = [((land[e.source], land[e.target]), e.values["n"]) for e in result.edges.values()]
    assert sorted(counts) == sorted(BETWEEN.items())


def test_the_remedy_for_three_variables_two_keys_and_an_operand():
    x, y, z = (f"(GROUP {v}.land, {v}.runways)" for v in "abc")
    clause = f"CONSTRUCT {x}-[:r]->{y}-[:r]->{z} MATCH (a)->(b)->(c) ON groups"
    script = "GRAPH groups AS (g) (g MINUS g) UNION {}"
    result = evaluate(script.format(remedy(script.format(clause))), {"g": AIRPORTS})
    assert Counter(r.values["runways"] for r in result.nodes.values()) == Counter([1, 2, 4, 8, 16])


@pytest.mark.parametrize(
    "query",
    [
        f"CONSTRUCT (x GROUP labels(a))-[:r]->(y GROUP labels(b)) {ROUTES}",
        f"CONSTRUCT {TWICE} MATCH (a) OPTIONAL (a)->(b)",
        f"CONSTRUCT {TWICE} MATCH (a) ON g, (b) ON (g)",
        f"CONSTRUCT {TWICE} {ROUTES} WHERE (b)->(x)",
        "CONSTRUCT (x GROUP e.km)-[:r]->(y GROUP f.km) MATCH ()-[e]->()-[f]->()",
    ],
)
def test_where_no_rewriting_is_safe_an_example_is_shown(query):
    data = graph({"a": ("A", {"k": [1]}), "b": ("A", {"k": [2]}), "c": ("A", {"k": [1]})}, "ab bc")
    result = evaluate(remedy(query), {"g": data})
    assert (len(result.nodes), len(result.edges)) == (2, 2)


@pytest.mark.parametrize(
    "query",
    [
        f"CONSTRUCT (x GROUP a.land :From)-[:r]->(y GROUP b.land :To) {ROUTES}",
        f"CONSTRUCT {TWICE} SET x:From {ROUTES}",
        f"CONSTRUCT {TWICE}, (y:To) {ROUTES}",
        f"CONSTRUCT {TWICE} SET x.origin := a.land SET y.destination := b.land {ROUTES}",
        f"CONSTRUCT {TWICE} SET x.side := 'from' SET y.side := 'to' {ROUTES}",
        f"CONSTRUCT {TWICE} MATCH (a:Airport), (b:City)",
        f"CONSTRUCT (x GROUP a.land)-[:r]->(y GROUP b.runways) {ROUTES}",
        f"CONSTRUCT (x GROUP a.land)-[:r]->(y GROUP b.land, b.runways) {ROUTES}",
        f"CONSTRUCT (x GROUP a.runways % 2)-[:r]->(y GROUP b.runways % 3) {ROUTES}",
        f"CONSTRUCT (x GROUP a.land)-[:r]->(y GROUP a.land) {ROUTES}",
        f"CONSTRUCT (x GROUP a)-[:r]->(y GROUP b) {ROUTES}",
        f"CONSTRUCT (x GROUP a.land), (x GROUP a.land)-[:r]->(b) {ROUTES}",
        "CONSTRUCT (x GROUP a.km)-[:r]->(y GROUP e.km) MATCH (a)-[e]->()",
    ],
)
def test_no_alarm_where_two_sets_of_nodes_are_meant(query):
    assert warnings(query) == []


OTHER = {"my h": graph({"z": ("Port", {})})}
LONELY = "SELECT a MATCH (a:Airport|City) OPTIONAL "


@pytest.mark.parametrize(
    ("query", "message", "hint"),
    [
        ("SELECT km MATCH ()-/p <:route*> COST ▸km/->()", "number of edges", "COST e.km"),
        ("SELECT a MATCH (a:▸Port), (:Port)", "`g`, has no label `Port`", 'ON "my h" after'),
        ("SELECT a MATCH (a) WHERE ▸\"land\" = 'X'", "is a string", "n.land"),
        (LONELY + "(a)->(b) WHERE ▸b IS NULL", "never true", "( … ) WHERE b IS NULL"),
        (LONELY + "(a)-[e]->() WHERE TRUE AND ▸e IS NULL", "never true", "NOT before"),
        ("SELECT ▸SUM(properties(edges(p), 'km')) MATCH ()-/p/->() WHERE FALSE", "rows", "SUM(e."),
    ],
)
def test_a_slip_from_another_language(query, message, hint):
    [found] = warnings(query.replace("▸", ""), OTHER)
    assert found.span.start == query.index("▸")
    assert message in found.message
    assert hint in found.hint


@pytest.mark.parametrize(
    "query",
    [
        "PATH w = ()-[e]->() COST e.km SELECT km MATCH ()-/p <~w*> COST km/->()",
        "SELECT runways MATCH ()-/p <:route*> COST runways/->()",
        'SELECT a MATCH (a:Port) ON "my h"',
        "SELECT a MATCH (a:Port) ON (CONSTRUCT (:Port))",
        'SELECT a MATCH (a) WHERE a.land = "X" AND \'X\' = "X"',
        LONELY + "((a)->(b)) WHERE b IS NULL",
        LONELY + "(a)->(b) WHERE b.land IS NULL",
        LONELY + "(a)->(b) OPTIONAL (c)->(a) WHERE b IS NULL",
    ],
)
def test_no_alarm_where_nothing_slipped(query):
    assert not [w for w in warnings(query, OTHER) if "share" not in w.message]


def test_what_the_hints_for_slips_say_to_write_works():
    lonely = evaluate(LONELY + "((a)->(b)) WHERE b IS NULL", AIRPORTS)
    assert [a.id for (a,) in lonely.rows] == ["f"]
    total = "(SELECT SUM(e.km) MATCH ()-[e]->() WHERE e IN edges(p))"
    assert evaluate(
        f"SELECT {total} MATCH ({{runways=1}})-/p/->({{runways=8}})", AIRPORTS
    ).rows == ((18,),)


def test_doubled_groups_show_without_data():
    found = []
    check(f"CONSTRUCT {TWICE} {ROUTES}", on_warning=found.append)
    assert [warning.message[:29] for warning in found] == ["GROUP a.land and GROUP b.land"]


@pytest.mark.parametrize(
    ("query", "hint"),
    [
        ("SELECT nodes(p).land MATCH ()-/p/->()", "properties(…, 'land')"),
        ("SELECT properties(a) MATCH (a)", "properties(nodes(p), 'name')"),
        ("SELECT land FROM g", "MATCH (n) ON g"),
        ('SELECT land FROM "my g"', 'MATCH (n) ON "my g"'),
        ("GRAPH v AS (g) SELECT land FROM v", "MATCH (n) ON v"),
        ("SELECT x FROM (SELECT 1 AS x)", "ON (CONSTRUCT …)"),
        ("SELECT land FROM Airport", "MATCH (n:Airport)"),
        ("SELECT lenght('a')", "did you mean `length`?"),
    ],
)
def test_a_hint(query, hint):
    assert hint in failure(query).hint


@pytest.mark.parametrize("name", ["median", "sin", "cos", "rand", "mode", "sort", "ltrim"])
def test_a_function_that_we_lack_is_not_taken_for_a_slip(name):
    assert "did you mean" not in failure(f"SELECT {name}(1)").hint


def test_a_near_name_is_really_near():
    known = ["min", "date", "dist", "firstName"]
    slips = {"mni": "min", "dates": "date", "distance": "dist", "FIRST_NAME": "firstName"}
    assert all(did_you_mean(slip, known) == f"did you mean `{x}`?" for slip, x in slips.items())
    assert not any(did_you_mean(word, known) for word in ("median", "sin", "state", "list2"))


RUNWAYS = [1, 2, 4, 8, 16]
GIVEN = {"x": "-7.5", "y": "2", "a": "3", "b": "5", "c": "TRUE", "s": "'abc'", "n": "2"}
GIVEN |= {"list": "[4, 5, 6]", "q": "0.7"}


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("median", statistics.median(RUNWAYS)),
        ("percentile_disc", 8),
        ("var_pop", statistics.pvariance(RUNWAYS)),
        ("variance", statistics.variance(RUNWAYS)),
        ("stdevp", statistics.pstdev(RUNWAYS)),
        ("stdev", statistics.stdev(RUNWAYS)),
        ("count_if", 5),
        *{"nullif": 3, "iif": 3, "greatest": 5, "least": 3, "mod": -1.5, "trunc": -7}.items(),
        *{"sign": -1, "left": "ab", "right": "bc", "last": 6, "exp": 0.000553084370}.items(),
    ],
)
def test_what_a_hint_says_to_write_computes_the_function(name, expected):
    written = re.match(r"write (.*?)(, where|;|$)", failure(f"SELECT {name}(1)").hint)[1]
    is_aggregate = re.search("COUNT|AVG", written)
    given = GIVEN | {"x": "airport.runways"} if is_aggregate else GIVEN
    written = re.sub(r"\w+", lambda word: given.get(word[0], word[0]), written)
    query = f"SELECT {written}" + " MATCH (airport:Airport)" * bool(is_aggregate)
    assert evaluate(query, {"g": AIRPORTS}).rows == ((pytest.approx(expected),),)


def test_no_function_of_ours_is_listed_as_lacking():
    assert FOREIGN.keys().isdisjoint([*FUNCTIONS, *AGGREGATES])
