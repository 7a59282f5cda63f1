"""Where the languages differ, a translation gives G-CORE's answer."""

from collections import Counter
from datetime import date

import pytest

from spec_interp.api.catalog import catalog_of
from spec_interp.formats.pgjson import graph_from_json
from spec_interp.model.errors import ignore
from spec_interp.model.table import Table
from spec_interp.oracle.engine import Unsupported
from spec_interp.syntax import tree
from spec_interp.syntax.printer import show


def catalog(nodes, edges=(), **parameters):
    data = {
        "nodes": [{"id": n, "labels": labels, "properties": p} for n, labels, p in nodes],
        "edges": [
            {"id": e, "from": a, "to": b, "labels": labels, "properties": p}
            for e, a, b, labels, p in edges
        ],
    }
    return catalog_of({"g": graph_from_json(data, "g", ignore)}, parameters=parameters)


SMALL = catalog(
    [
        ("a", ["A", "B"], {"k": [1], "j": [1], "t": [True], "m": ["x", "y"], "f": [0.5, 1]}),
        ("b", ["A"], {"k": [2], "m": ["x"], "d": [{"date": "2020-02-29"}]}),
        ("c", [], {}),
    ],
    [
        ("ab", "a", "b", ["r"], {"w": [5]}),
        ("ab2", "a", "b", ["r", "s"], {"w": [2]}),
        ("bb", "b", "b", ["s"], {"w": [1]}),
    ],
)

LETTERS = {"grafeo": "e", "frogql": "r"}  # any other engine goes by its initial


def is_among(engine, letters):
    return LETTERS.get(engine.name, engine.name[0]) in letters


# The query, its rows, and the engines that refuse it.
DIFFERENCES = [
    ("SELECT id(n) MATCH (n) WHERE NOT n.k = 1", ["b", "c"], ""),
    ("SELECT id(n) MATCH (n) WHERE NOT n.k > 1", ["a", "c"], ""),
    ("SELECT id(n) MATCH (n) WHERE n.k = n.j", ["a", "c"], ""),
    ("SELECT id(n) MATCH (n) WHERE n.t = 1 OR n.k = '1'", [], ""),
    ("SELECT id(n) MATCH (n) WHERE n.t = n.k", ["c"], ""),
    ("SELECT id(n) MATCH (n) WHERE n.k = 1.0", ["a"], ""),
    ("SELECT id(n) MATCH (n:A:B)", ["a"], ""),
    ("SELECT id(n) MATCH (n) WHERE n.m = 'x'", ["b"], "r"),
    ("SELECT id(n) MATCH (n {m = 'x'})", ["a", "b"], ""),
    ("SELECT v MATCH ({m = v})", ["x", "x", "y"], "r"),
    ("SELECT n.m MATCH (n:A)", [frozenset("xy"), "x"], ""),
    ("SELECT id(e) MATCH (n)-[e:s]-(m)", ["ab2", "ab2", "bb"], ""),
    ("SELECT COUNT(*) MATCH ()-[:s]->()-[:s]->()", [2], "g"),
    ("SELECT n.k / 2 MATCH (n)", [0.5, 1, None], ""),
    ("SELECT -7 % n.k MATCH (n:A)", [0, -1], "o"),
    ("SELECT id(n) MATCH (n:A) WHERE 1 / (n.k - 1) > 0 AND n.k > 1", ["b"], ""),
    ("SELECT SUM(n.k) MATCH (n) WHERE n.k > 2", [None], ""),
    ("SELECT AVG(n.k) MATCH (n) WHERE n.k > 2", [None], ""),
    ("SELECT AVG(n.k) MATCH (n)", [1.5], ""),
    ("SELECT MIN(n.k) MATCH (n)", [1], ""),
    ("SELECT MAX(n.d) MATCH (n)", [date(2020, 2, 29)], "g"),
    ("SELECT COUNT(n.m) MATCH (n)", [3], "r"),
    ("SELECT id(n) MATCH (n) ORDER BY n.k LIMIT 1 OFFSET 2", ["c"], "r"),
    ("SELECT id(n) MATCH (n) ORDER BY n.k DESC LIMIT 1", ["c"], ""),
    ("SELECT id(n) MATCH (n) ORDER BY n.m LIMIT 1", ["b"], "aefglor"),
    ("SELECT id(n) MATCH (n) ORDER BY n.f LIMIT 1", ["a"], "aefglor"),
    ("SELECT COUNT(m) MATCH (n) OPTIONAL (n)-[:s]->(m) WHERE n.k = 2", [1], "gr"),
    ("SELECT COUNT(*) MATCH (n) OPTIONAL (n)-[:r]->(m) OPTIONAL (m:A)", [6], "glr"),
    ("SELECT id(n) MATCH (n) WHERE NOT (n)-[:s]->()", ["c"], "g"),
    ("SELECT id(n) + id(m) MATCH (n)-/<:r*>/->(m)", ["aa", "ab", "bb", "cc"], "gr"),
    ("SELECT id(n) + id(m) MATCH (n)-/<:s+>/->(m)", ["ab", "bb"], "gr"),
    ("SELECT id(n) + id(m) MATCH (n)-/<:r*{2..3}>/->(m)", [], "gr"),
    ("SELECT id(n) + id(m) MATCH (n)-/<:r :s>/->(m)", ["ab"], "gr"),
    ("SELECT id(n) + id(m) MATCH (n)-/<:r!>/->(m)", ["bb"], "gr"),
    ("SELECT id(n) + id(m) MATCH (n)-/<:s>/-(m)", ["ab", "ba", "bb"], "gr"),
    ("SELECT c MATCH (:B)-/<:s*> COST c/->()", [0, 1], "go"),
    ("SELECT length(p) MATCH (:B)-/p <:s*{3..9}>/->()", [3], "fgo"),
    ("PATH v = ()-[e]->() COST e.w SELECT c MATCH (:B)-/<~v*> COST c/->()", [0, 2], "gor"),
]


def cells(answer):
    assert isinstance(answer, Table), answer
    return Counter((cell, isinstance(cell, bool)) for (cell,) in answer.rows)


def listed(values):
    return Counter((value, isinstance(value, bool)) for value in values)


@pytest.mark.parametrize(("query", "expected", "refusing"), DIFFERENCES)
def test_a_difference_between_the_languages_is_bridged(engine, query, expected, refusing):
    answer = engine.run(query, SMALL)
    if is_among(engine, refusing):
        assert isinstance(answer, Unsupported)
    else:
        assert cells(answer) == listed(expected)


def test_nested_repetitions_are_each_worked_out_once(engine):
    regex = "(:r | " * 20 + ":s" + ")*" * 20
    answer = engine.run(f"SELECT c MATCH (:B)-/<{regex}> COST c/->()", SMALL)
    assert isinstance(answer, Unsupported) or cells(answer) == listed([0, 1])
    assert isinstance(answer, Unsupported) == (engine.name != "duckdb")


def test_a_long_chain_is_never_cut_short(engine):
    nodes = [(f"n{i}", ["First"] * (i == 0), {}) for i in range(40)]
    edges = [(f"e{i}", f"n{i}", f"n{i + 1}", ["r"], {}) for i in range(39)]
    answer = engine.run("SELECT COUNT(*) MATCH (:First)-/<:r*>/->()", catalog(nodes, edges))
    if engine.name in ("ladybug", "graphqlite"):
        assert isinstance(answer, Unsupported)
    else:
        assert answer.rows == ((40,),)


HOSTILE = [
    "it's", 'say "x"', "a`b", "back\\slash\\", "\\u0041\\n", "select", "MATCH", "order", "id",
    "labels", "name", "Name", "NAME", "two\nlines\r\t", "'); DROP TABLE node; --", "x{0} {x}",
    "$x ?y", "> . <", "é😀\u2028", "/* */ // #", "%41", "_", "\nINSERT DATA {\n",
]  # fmt: skip


def test_hostile_names_and_strings_stay_text(engine):
    nodes = [(text, [text], {text: [text]}) for text in HOSTILE]
    edges = [(text, text, text, [text], {text: [i]}) for i, text in enumerate(HOSTILE)]
    for i, text in enumerate(HOSTILE):
        name = show(tree.GraphName(tree.Name(text)))
        query = (
            f"SELECT id(n) AS column_1, n.{name}, e.{name}, $text "
            f"MATCH (n:{name})-[e:{name}]->() WHERE n.{name} = $text"
        )
        answer = engine.run(query, catalog(nodes, edges, text=text))
        assert isinstance(answer, Table), (text, answer)
        assert answer.columns[:2] == ("column_1", f"n.{name}")
        assert answer.rows == ((text, text, i, text),)


def test_escaped_control_characters_mean_the_same(engine):
    text = "\x1b[31m\x07\x7f\x9b\u202e\U000e0001"
    data = catalog([("a", [], {"s": [text]})], text=text)
    answer = engine.run("SELECT n.s, $text MATCH (n) WHERE n.s = $text", data)
    assert answer.rows == ((text, text),)


def test_a_graph_that_is_loaded_in_bulk_is_the_same_graph(engine):
    values = [{"s": ["it's\n"], "m": ["x", "y"]}, {"f": [0.5]}, {}]
    nodes = [(f"n{i}", ["A"] * (i % 2), values[i % 3]) for i in range(120)]
    edges = [(f"e{i}", f"n{i}", f"n{i + 1}", ["r"] * (i % 2), values[i % 3]) for i in range(119)]
    query = "SELECT id(e), id(m), n.s, n.m, e.f MATCH (n:A)-[e:r]->(m)"
    cells = [("it's\n", frozenset("xy"), None), (None, None, 0.5), (None, None, None)]
    expected = {(f"e{i}", f"n{i + 1}", *cells[i % 3]) for i in range(1, 119, 2)}
    assert Counter(engine.run(query, catalog(nodes, edges)).rows) == Counter(expected)


@pytest.mark.parametrize(
    ("condition", "true_of"),
    [
        ("CASE n.k = 1 WHEN TRUE THEN TRUE ELSE FALSE END", "a"),
        ("(n.k = 1) = FALSE", "bc"),
        ("(n.k = 1) = (n.k IS NULL)", "b"),
        ("coalesce(n.t, FALSE) <> (n.k = 2 OR n.k IS NULL)", "abc"),
    ],
)
def test_booleans_are_equal_whatever_gave_them(engine, condition, true_of):
    answer = engine.run(f"SELECT id(n), {condition} MATCH (n)", SMALL)
    if engine.name == "graphqlite":
        assert "boolean-choice" in answer.reason
    else:
        assert dict(answer.rows) == {n: n in true_of for n in "abc"}


def test_variables_that_differ_in_case_stay_apart(engine):
    answer = engine.run("SELECT COUNT(*) MATCH (n), (N), (n_1), (é), (edge)", SMALL)
    assert answer.rows == ((3**5,),)


def test_a_query_that_fails_is_not_put_to_the_engine(engine):
    on_a_set = ["SELECT n.m + 'z' MATCH (n)"] * (engine.name != "frogql")  # which has no such +
    for query in ("SELECT 1 / 0 MATCH ()", *on_a_set, "SELECT nobody", "SELEC"):
        assert "fails" in engine.run(query, SMALL).reason
