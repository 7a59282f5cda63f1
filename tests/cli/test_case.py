"""`g-core case` and `g-core trace --case`."""

import json
import re
import sys
from pathlib import Path

import pytest

from spec_interp.oracle.suite.cases import load_cases

CASE = {
    "id": "mine/cats",
    "title": "Cats of an age",
    "rules": ["match.node", "match.where"],
    "rulings": ["M1"],
    "tag": "tables",
    "graphs": {"g": {"nodes": [{"id": "a", "labels": ["Cat"], "properties": {"age": [3]}}]}},
    "tables": {"t": {"columns": ["c"], "rows": [["cell"]]}},
    "parameters": {"age": 3},
    "query": "SELECT n.age + 4 AS later\nMATCH (n:Cat) WHERE n.age = $age",
    "expect": {"table": {"columns": ["later"], "rows": [[7]]}},
}
ILL_FORMED = {"g": {"nodes": [{"id": "a"}, {"id": "a"}]}}
COMMANDS = pytest.mark.parametrize(
    "command", [["case"], ["trace", "--case"]], ids=["case", "trace"]
)


@pytest.fixture
def saved(tmp_path):
    def saved(*changes, name="mine.json"):
        (tmp_path / name).parent.mkdir(exist_ok=True)
        cases = [CASE | change for change in changes]
        (tmp_path / name).write_text(json.dumps({"version": 1, "cases": cases}))
        return name

    return saved


def test_a_case_is_shown_whole(g_core, saved):
    status, out, err = g_core("case", saved({}))
    before, tree, after = re.split(r"(?<=Tree\n)|\n(?=Expected)", out)
    assert (status, err) == (0, "")
    assert before == (
        "mine/cats: Cats of an age\n"
        "  rules     match.node, match.where\n  rulings   M1\n  level     7\n"
        "  features  select, nodes, properties, integers, strings, as, labels, equal, where, "
        "parameters, add, tables\n"
        "  tag       tables\n  file      mine.json\n\n"
        "Graph g (default)\n  (a :Cat {age = 3})\n\n  1 node, 0 edges, 0 paths\n\n"
        "Table t\n  c\n  ----\n  cell\n  (1 row)\n\n"
        "Parameters\n  age = 3\n\n"
        "Query\n  SELECT n.age + 4 AS later\n  MATCH (n:Cat) WHERE n.age = $age\n\nTree\n"
    )
    assert after == "Expected\n  later\n  -----\n      7\n  (1 row)\n"
    assert json.loads(tree) == g_core("parse", "--core", "--format=json", "-e", CASE["query"]).json
    sent = g_core("case", "mine.json", "--request").json
    assert (sent["protocol"], sent["query"], sent["tree"]) == (1, CASE["query"], json.loads(tree))


def test_a_case_is_derived_as_its_query_is_on_its_data(g_core, saved):
    Path("g.json").write_text(json.dumps(CASE["graphs"]["g"]))
    direct = g_core("trace", "-g", "g.json", "-p", "age=3", "-e", CASE["query"])
    assert "match.where" in direct.out
    assert g_core("trace", "--case", saved({})) == direct


def test_a_case_of_the_suite_is_found_by_its_id_and_names_its_file(g_core):
    out = g_core("case", "static/no-default-graph").out
    file = re.search(r"^  file +(.+)", out, re.MULTILINE)[1]
    assert "static/no-default-graph" in [case.id for case in load_cases(file)]
    assert out.endswith("Expected\n  the error `catalog`\n")


@COMMANDS
def test_an_id_is_taken_as_the_report_prints_it(g_core, saved, command):
    file = saved({}, {"id": "mine/\x1b[2J", "query": "SELECT 'other' AS x"})
    [reported] = re.findall(r"^FAILED (\S+)", g_core("conformance", file).out, re.MULTILINE)
    for name in reported, reported.removesuffix(":"):
        status, out, _ = g_core(*command, name, "--suite", file)
        assert (status, "'other'" in out) == (0, True)


@COMMANDS
@pytest.mark.parametrize("wrong", ["static/no-defualt-graph", "no-default-graph"])
def test_a_wrong_id_gets_near_ones(g_core, command, wrong):
    status, out, err = g_core(*command, wrong)
    assert (status, out) == (2, "")
    assert "`static/no-default-graph`" in err.partition("did you mean")[2]


def test_a_finding_is_opened_by_its_files_its_folder_or_its_id(g_core):
    Path("engine.py").write_text(
        "import json, sys\nfor r in map(json.loads, sys.stdin):"
        " print(json.dumps({'id': r['id'], 'error': 'identity'}), flush=True)"
    )
    assert g_core("fuzz", "--engine-command", f"'{sys.executable}' engine.py", "--count", 1).status
    [file], [case] = Path("findings").rglob("*.json"), load_cases("findings")
    for name in file, file.with_suffix(".py"), file.parent, case.id:
        assert g_core("case", name).out.startswith(f"{case.id}: ")
    assert g_core("trace", "--case", file.parent).status == 0


def test_of_several_cases_all_are_shown_and_one_is_traced(g_core, saved):
    saved({"id": "f/one"}, name="found/1.json"), saved({"id": "f/two"}, name="found/2.json")
    assert re.findall(r"^f/\w+", g_core("case", "found").out, re.MULTILINE) == ["f/one", "f/two"]
    status, _, err = g_core("trace", "--case", "found")
    assert status == 2
    assert "--suite found and one of the ids `f/one`, `f/two`" in err


@pytest.mark.parametrize(
    ("code", "change", "has_tree", "is_derived"),
    [
        ("syntax", {"query": "SELECT ("}, False, False),
        ("static", {"query": "SELECT x"}, False, False),
        ("data", {"graphs": ILL_FORMED}, True, False),
        (
            "limit",
            {"query": "SELECT 1 MATCH ()-/3 SHORTEST/->()", "limits": {"k": 2}},
            False,
            False,
        ),
        ("arithmetic", {"query": "SELECT 1 / 0"}, True, True),
    ],
)
def test_a_case_that_expects_an_error(g_core, saved, code, change, has_tree, is_derived):
    file = saved(change | {"expect": {"error": code}})
    status, out, _ = g_core("case", file)
    assert (status, "core-script" in out) == (0, has_tree)
    assert out.endswith(f"the error `{code}`\n")
    status, out, err = g_core("trace", "--case", file)
    assert (status, bool(out)) == (0, is_derived)
    assert f"error[{code}]" in err
    assert "The case expects" in err


def test_an_error_that_the_case_does_not_expect_is_a_failure(g_core, saved):
    file = saved({"query": "SELECT 1 / 0", "expect": {"error": "type"}})
    assert g_core("trace", "--case", file).status == 1


def test_an_option_overrides_the_limit_of_a_case(g_core, saved):
    file = saved({"query": "SELECT 1 MATCH ()-/3 SHORTEST/->()", "limits": {"k": 2}})
    assert g_core("trace", "--case", file).status == 1
    assert g_core("trace", "--case", file, "--max-k", 3).status == 0


@COMMANDS
def test_no_control_character_is_written_raw(g_core, saved, command):
    bad = "\x1b[2J\x07\r\x9b\u202e"
    graph = {"nodes": [{"id": bad, "labels": [bad], "properties": {bad: [bad]}}]}
    table = {"columns": [bad], "rows": [[bad]]}
    change = {"title": bad, "rules": [bad], "query": f"SELECT n, '{bad}' MATCH (n)"}
    change |= {"graphs": {bad: graph}, "tables": {bad: table}, "parameters": {bad: bad}}
    status, out, err = g_core(*command, saved(change | {"expect": {"table": table}}))
    assert status == 0
    assert r"\x1b" in out
    assert (out + err).replace("\n", "").isprintable()


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["trace", "--case", "mine.json", "-e", "SELECT 1"], "its own query and data"),
        (["trace", "--case", "mine.json", "-g", "g.json"], "its own query and data"),
        (["trace", "--suite", "mine.json", "-e", "SELECT 1"], "goes with --case"),
        (["case", "mine.json"], "there is no case in mine.json"),
    ],
)
def test_misuse(g_core, saved, words, message):
    saved()
    status, _, err = g_core(*words)
    assert (status, message in err) == (2, True)
