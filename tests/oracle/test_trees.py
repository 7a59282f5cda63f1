"""Trees as JSON: the formats, their schemas, their page in semantics/, and requests."""

import json
import os
import re
import subprocess
import sys
from contextlib import closing, suppress
from dataclasses import fields
from pathlib import Path

import pytest
from jsonschema import Draft202012Validator

from spec_interp.api.catalog import example_catalog
from spec_interp.api.query import parse, tree_of
from spec_interp.cli import main
from spec_interp.model.errors import GCoreError
from spec_interp.model.resources import resource
from spec_interp.model.result import Failure
from spec_interp.oracle.protocol import CommandEngine, core_tree, request_line
from spec_interp.oracle.suite.cases import load_cases
from spec_interp.oracle.suite.runner import run_case
from spec_interp.oracle.trees.core import CORE_TREE
from spec_interp.oracle.trees.syntax import SYNTAX_TREE
from spec_interp.rules.expressions import BUILT_IN
from spec_interp.syntax import core, tree
from spec_interp.testing import ConformanceCase

SAVED = Path(__file__).parent / "saved"
SEMANTICS = resource("grammar").parent / "semantics"
PAGE = (SEMANTICS / "tree.md").read_text(encoding="utf-8")
FORMATS = {"core": CORE_TREE, "syntax": SYNTAX_TREE}
FLAGS = {"core": ["--core"], "syntax": []}
both = pytest.mark.parametrize("which", FORMATS)


@pytest.fixture
def printed(capfd):
    def printed(*words):
        assert main(["parse", "--format", "json", *map(str, words)]) == 0
        return json.loads(capfd.readouterr().out)

    return printed


def asked(query, **data):
    return {"query": query, "graphs": {"g": {}}, "tables": {}, "parameters": {}, **data}


def written(which, query):
    return core_tree(asked(query)) if which == "core" else SYNTAX_TREE.write(tree_of(parse(query)))


def schema(which):
    return json.loads((resource("grammar") / f"{which}-tree.schema.json").read_bytes())


def containers(value):
    """Each object and array, with its level."""
    pending = [(value, 1)]
    while pending:
        value, level = pending.pop()
        if isinstance(value, dict | list):
            yield value, level
            inside = value.values() if isinstance(value, dict) else value
            pending += ((member, level + 1) for member in reversed(inside))


def nodes(value, kind=None):
    found = (each for each, _ in containers(value) if isinstance(each, dict) and "kind" in each)
    return [node for node in found if kind in (None, node["kind"])]


@pytest.fixture(scope="module")
def suite():
    """Which cases have a core tree, and for each format and form the first tree that holds it."""
    has_core, first = {}, {which: {} for which in FORMATS}
    for case in load_cases():
        trees = {}
        with suppress(GCoreError):
            trees["syntax"] = SYNTAX_TREE.write(tree_of(parse(case.query, limits=case.limits)))
            trees["core"] = core_tree(asked(case.query, **case.data, limits=case.own_limits))
        has_core[case.id] = "core" in trees, case.expected
        for which, whole in trees.items():
            first[which] |= dict.fromkeys(forms(whole).difference(first[which]), whole)
    return has_core, first


@both
def test_the_shipped_schema_is_that_of_the_code(which, printed):
    assert printed("--schema", *FLAGS[which]) == schema(which)
    Draft202012Validator.check_schema(schema(which))


def forms(whole):
    """All that a schema can tell of a tree: each field of each kind, and what it directly holds."""

    def form(key, value):
        if isinstance(value, list):
            return frozenset(form(key, member) for member in value)
        if isinstance(value, dict):
            return value.get("kind") or tuple(value)
        return (
            value if key in ("function", "operator", "sort", "direction", "type") else type(value)
        )

    return {(n["kind"], *n, key, form(key, n[key])) for n in nodes(whole) for key in n}


@both
def test_the_trees_of_all_cases_are_valid(which, suite):
    """The validator is slow, so it gets only the trees that hold a form not seen before."""
    validator, seen = Draft202012Validator(schema(which)), suite[1][which]
    for whole in {id(whole): whole for whole in seen.values()}.values():
        validator.validate(whole)
    assert {form[0] for form in seen} == {*FORMATS[which].kinds, FORMATS[which].root.name}


@both
@pytest.mark.parametrize(
    "fault", [{"kind": "select"}, {"kind": "other"}, {"type": "long"}, {"value": []}, {"more": 1}]
)
def test_the_schema_refuses_a_wrong_node(which, fault):
    whole = written(which, "SELECT 1")
    nodes(whole, "literal")[0].update(fault)
    assert not Draft202012Validator(schema(which)).is_valid(whole)


@both
def test_version_1_stays_as_it_is(which, printed):
    """Other programs read these names. A sample may gain a field, but not lose or change one."""
    pinned = json.loads((SAVED / f"{which}-tree-1.json").read_bytes())
    assert printed(SAVED / "every-kind.gcore", *FLAGS[which]) == pinned
    assert {node["kind"] for node in nodes(pinned)} >= FORMATS[which].kinds.keys() - {"part"}


def test_the_output_is_the_same_on_every_run():
    query = "CONSTRUCT (n :d:c:b:a) REMOVE n.z REMOVE n.y MATCH (n:d|c|b|a)-/<:z|y|x>/->()"
    argv = [sys.executable, "-m", "spec_interp", "parse", "--core", "--format", "json", "-e", query]
    first, second = (
        subprocess.check_output(argv, env={**os.environ, "PYTHONHASHSEED": seed}) for seed in "12"
    )
    assert first == second
    assert nodes(json.loads(first), "node-pattern")[0]["labels"] == [["a", "b", "c", "d"]]


@pytest.mark.parametrize(
    ("which", "base", "left_out"),
    [
        ("syntax", tree.Tree, {"Name"}),
        ("core", core.Core, {"Script.views", "Grouped.varies", "AllPathsPattern.site"}),
    ],
)
def test_every_class_has_a_kind_with_as_many_fields(which, base, left_out):
    form = FORMATS[which]
    kinds = {kind.of: kind for kind in (form.root, *form.kinds.values())}
    for each in (each for each in base.__subclasses__() if each.__name__ not in left_out):
        own = {f"{each.__name__}.{f.name}" for f in fields(each) if f.name != "span"} - left_out
        assert len(kinds[each].fields) == len(own) + (kinds[each].name == "literal"), each


def test_semantics_explains_every_kind_and_field_and_names_its_rule():
    tables = re.findall(r"^\| kind \|.*\n.*\n((?:\|.*\n)+)", PAGE, re.MULTILINE)
    rows = [line[1:].split("|", 2) for table in tables for line in table.splitlines()]
    explained = {kind.strip("` "): (rule.strip("` "), text) for kind, rule, text in rows}
    kinds = CORE_TREE.schema["$defs"] | {"core-script": CORE_TREE.schema}
    assert explained.keys() == kinds.keys() - CORE_TREE.groups.keys()
    for kind, (rule, text) in explained.items():
        assert rule == kinds[kind]["description"] or kind == "part"
        assert [f for f in kinds[kind]["required"][1:] if f"`{f}`" not in text] == [], kind
    for definition in kinds.values():
        for key, field in definition["properties"].items():
            for word in field.get("enum", ()) if key != "kind" else ():
                assert f"`{word}`" in PAGE or f'`"{word}"`' in PAGE
    for chapter, name in re.findall(r"`([a-z]+)\.([a-z-]+)`", PAGE):
        assert f"\n## {chapter}.{name}\n" in (SEMANTICS / f"{chapter}.md").read_text("utf-8")


def test_the_functions_are_those_of_the_rules():
    applied = CORE_TREE.schema["$defs"]["application"]["properties"]["function"]["enum"]
    assert sorted(applied) == sorted(BUILT_IN)


def test_the_example_in_semantics_is_right():
    query, shown = re.search(r"the tree of `(.+)`:\n\n```json\n([^`]+)", PAGE).groups()
    assert written("core", query) == json.loads(shown)


@both
@pytest.mark.parametrize(
    ("literal", "kind", "value"),
    [
        ("NULL", "empty", None),
        ("FALSE", "boolean", False),
        ("9007199254740993", "integer", 2**53 + 1),
        ("1" + "0" * 400, "integer", 10**400),
        ("1.0", "float", 1.0),
        ("5e-324", "float", 5e-324),
        (r"'\u001b\u202e\U000e0001é'", "string", "\x1b\u202e\U000e0001é"),
        ("DATE '2014-12-01'", "date", {"date": "2014-12-01"}),
        ("TIME '13:30:00.000001'", "time", {"time": "13:30:00.000001"}),
        ("TIMESTAMP '2014-12-01T13:30:00'", "timestamp", {"timestamp": "2014-12-01T13:30:00"}),
    ],
    ids=lambda given: str(given)[:12],
)
def test_a_literal_loses_nothing(which, literal, kind, value, printed):
    [node] = nodes(printed("-e", f"SELECT {literal}", *FLAGS[which]), "literal")
    assert (node["type"], node["value"], type(node["value"])) == (kind, value, type(value))


def nested(before, inside, after, times=100):
    return before * times + inside + after * times


@both
@pytest.mark.parametrize(
    ("query", "kind", "count"),
    [
        ("SELECT " + " + ".join(["1"] * 2000), "literal", 2000),
        (" UNION ".join(["g"] * 1000), "set-operation", 999),
        ("SELECT " + nested("(SELECT ", "1", ")"), "scalar", 100),
        (nested("CONSTRUCT ({k := MIN(EXISTS (", "g", "))})", 50), "exists", 50),
        (nested("GRAPH h AS (", "g", ") h"), "graph-clause", 100),
        ("SELECT 1 MATCH ()-/<" + nested("(:l ", ":l", ")") + ">/->()", "edge-symbol", 101),
    ],
    ids=["sum", "unions", "subqueries", "assignments", "heads", "regex"],
)
def test_a_deep_query_is_whole_and_shallow(which, query, kind, count):
    whole = written(which, query)
    assert len(nodes(whole, kind)) == count
    assert max(level for _, level in containers(whole)) <= 63


@both
def test_parts_put_in_their_places_give_the_tree(which):
    whole = written(which, "SELECT " + " - ".join(map(str, range(200))))
    [item], found = nodes(whole, "item"), []
    node = item["value"].get("expression", item["value"])

    def at(node):
        return whole["parts"][node["index"]] if node["kind"] == "part" else node

    while (node := at(node))["kind"] != "literal":
        node, right = node["operands"]
        found.append(at(right)["value"])
    assert whole["parts"]
    assert [*found, node["value"]] == list(range(199, -1, -1))


def test_a_view_is_written_once():
    views = "".join(f"PATH v{n + 1} = (x)-/<~v{n} ~v{n}>/->(y) " for n in range(40))
    whole = written("core", f"PATH v0 = (x)-[]->(y) {views} SELECT 1 MATCH ()-/<~v40>/->()")
    names = [view["name"] for view in whole["path_views"]]
    assert sorted(names) == sorted(f"v{n}" for n in range(41))
    for view in whole["path_views"]:
        used = {names[symbol["view"]] for symbol in nodes(view, "view-symbol")}
        assert used == {f"v{int(view['name'][1:]) - 1}"} - {"v-1"}


def test_subqueries_that_desugaring_repeats_do_not_multiply():
    """At each level the subquery is an item, a key and an alias."""
    whole = written("core", nested("SELECT (", "SELECT 1", ") AS a HAVING MIN(a) = 1", 40))
    assert len(nodes(whole, "select")) <= 2 * 41


def test_a_case_has_a_tree_unless_it_is_refused_before_evaluation(suite):
    for name, (has_core, expected) in suite[0].items():
        code = expected.code if isinstance(expected, Failure) else None
        if code not in ("catalog", "data", "limit"):  # those come before or after
            assert has_core == (code not in ("syntax", "static", "unsupported")), name


@pytest.mark.parametrize(
    ("given", "has_tree"),
    [
        (asked("SELECT 1 / 0"), True),
        (asked("g", graphs={"g": {"edges": "ill-formed"}}), True),
        (asked("h"), False),
        (asked("SELECT $x"), False),
        (asked("SELECT 1 MATCH ()-/3 SHORTEST/->()", limits={"k": 2}), False),
        (asked("SELECT 1", limits={"timeout": 0}), True),
    ],
)
def test_a_request_gains_only_the_tree(given, has_tree):
    sent = json.loads(request_line(given, 7))
    assert bool(sent.pop("tree", None)) == has_tree
    assert sent == {"protocol": 1, "id": 7, **given}


def test_an_engine_is_sent_the_tree_that_parse_prints(printed):
    echo = (
        "import json, sys\nfor r in map(json.loads, sys.stdin):"
        " print(json.dumps({'id': r['id'], 'unsupported': json.dumps(r['tree'])}), flush=True)"
    )
    query, [case, *_] = "SELECT * FROM orders", load_cases(resource("conformance") / "cases/match")
    with closing(CommandEngine([sys.executable, "-c", echo])) as engine:
        sent = json.loads(engine.run(query, example_catalog()).reason)
        assert json.loads(run_case(case, engine).detail) == ConformanceCase(case).tree
    assert sent == printed("--core", "-e", query)
    assert nodes(sent, "from")[0]["columns"] == ["custName", "prodCode"]


def test_the_core_needs_tables_and_no_other_data(printed, capfd, tmp_path):
    (tmp_path / "t.csv").write_text("a,b\n1,2\n")
    query = "SELECT * FROM t MATCH (n) ON t, (m) ON elsewhere WHERE $p"
    whole = printed("--core", "-t", tmp_path / "t.csv", "-e", query)
    assert [item["name"] for item in nodes(whole, "item")] == ["a", "b", "n", "m"]
    assert whole["tables"] == ["t"]
    assert main(["parse", "--core", "-e", query]) == 1
    assert "error[catalog]: there is no table `t`" in capfd.readouterr().err


def test_the_core_as_text(capfd):
    assert main(["parse", "--core", "-e", "SELECT a MATCH (a)<-[e]-(b)"]) == 0
    assert "b -[e]-> a" in capfd.readouterr().out
