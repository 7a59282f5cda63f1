import gzip
import json
import os
from importlib import metadata
from pathlib import Path

import pytest

from spec_interp.cli import COMMANDS
from spec_interp.model.resources import resource

ACME = resource("examples") / "queries" / "01-acme-employees.gcore"
JSON = ("--format", "json")


def test_the_first_query_of_the_paper_finds_alice_and_john(g_core):
    assert [n["id"] for n in g_core("run", ACME, *JSON).json["nodes"]] == ["Alice", "John"]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le"])
def test_a_query_comes_from_a_file_or_standard_input(g_core, encoding):
    query = "SELECT\r\n'é'\r\n".encode(encoding)
    Path("q").write_bytes(query)
    for source in (["q"], ["-"], []):
        assert g_core("run", *source, *JSON, stdin=query).json["rows"] == [["é"]]


def test_a_query_in_a_code_page_needs_its_name(g_core):
    query = "SELECT 'é'".encode("cp1252")
    assert "--encoding" in g_core("run", stdin=query).err
    assert g_core("run", "--encoding", "cp1252", *JSON, stdin=query).json["rows"] == [["é"]]


def test_a_bare_path_is_named_by_its_stem(g_core, pair):
    Path("a=b.json").write_text(json.dumps(pair))
    Path("zipped.json.gz").write_bytes(gzip.compress(json.dumps(pair).encode()))
    for path, name in {
        "pair.json": "pair",
        "a=b.json": '"a=b"',
        "zipped.json.gz": "zipped",
    }.items():
        assert g_core("run", "-g", path, "-e", name, *JSON).json == pair


def test_the_first_graph_is_the_default_unless_another_is_named(g_core, pair):
    Path("one.json").write_text('{"nodes": [{"id": "x"}]}')
    words = ("run", "-g", "p=pair.json", "-g", "one.json", "-e", "SELECT COUNT(*) MATCH (n)", *JSON)
    assert g_core(*words).json["rows"] == [[2]]
    assert g_core(*words, "--default", "one").json["rows"] == [[1]]
    assert "did you mean `one`" in g_core(*words, "--default", "onee").err


def test_the_examples_are_loaded_only_without_a_graph(g_core, pair):
    Path("t.csv").write_text("x;y\n1,5;a\n")
    script = "social_graph; SELECT custName FROM orders; SELECT x FROM t"
    assert g_core("run", "-t", "t.csv", "--decimal", ",", "-e", script, *JSON).json["rows"] == [
        [1.5]
    ]
    assert g_core("run", "-g", "pair.json", "-e", "social_graph").err.startswith("error[catalog]")


def test_queries_compose_through_a_pipe(g_core):
    count = ("run", "-g", "acme=-", "-e", "SELECT COUNT(*) MATCH (n) ON acme", *JSON)
    assert g_core(*count, stdin=g_core("run", ACME, *JSON).out).json["rows"] == [[2]]
    assert "--format json" in g_core(*count, stdin=g_core("run", ACME).out).err


@pytest.mark.parametrize(
    "cell",
    ['"a=b"', "1.5", "true", "null", '[1, ["x"]]', '{"set": [1, 2]}', '{"date": "2014-12-01"}'],
)
def test_a_parameter_comes_back_as_it_was_given(g_core, cell):
    done = g_core("run", "-e", "SELECT $x, ?", "-p", f"x={cell}", "-p", f"1={cell}", *JSON)
    assert done.json["rows"] == [[json.loads(cell)] * 2]


def test_an_integer_of_any_length_goes_in_and_out(g_core):
    done = g_core("run", "-e", "SELECT $x + 1 AS y", "-p", "x=" + "9" * 5000)
    assert "1" + "0" * 5000 in done.out.splitlines()


@pytest.mark.parametrize(
    ("words", "said"),
    [
        (["rnu"], "did you mean `run`"),
        (["run", "q", "-e", "g"], "both -e and the file"),
        (["run", "SELECT n MATCH (n)"], "put -e before it"),
        (["run", "-g", "-"], "cannot both come from standard input"),
        (["run", "-e", "g", "-g", "a=-", "-t", "b=-"], "cannot both come from standard input"),
        (["run", "-e", "g", "-g", "a=x", "-g", "a=y"], "two graphs are named `a`"),
        (["run", "-e", "g", "-g", "a="], "NAME=PATH"),
        (["run", "-e", "g", "-p", "name=Ann"], """'name="Ann"'"""),
        (["run", "-e", "g", "-p", "d=2014-12-01"], '{"date": "2014-12-01"}'),
        (["run", "-e", "g", "-p", "x=NaN"], "not a finite number"),
        (["run", "-e", "g", "-p", 'x="\udcff"'], "not text"),
        (["run", "-e", "g", "-p", "30"], "NAME=JSON"),
        (["run", "-e", "g", "--format", "pdf"], "invalid choice"),
        (["run", "-e", "g", "--encoding", "hex"], "no encoding"),
        (["run", "-e", "g", "--delimiter", "ab"], "one character"),
        (["run", "-e", "g", "--time", "1"], "did you mean `--timeout`"),
    ],
)
def test_wrong_usage(g_core, words, said):
    done = g_core(*words)
    assert (done.status, done.out) == (2, "")
    assert done.err.startswith("error[usage]:") and said in done.err


def test_a_terminal_is_not_waited_on_for_a_query_nor_sent_a_png(g_core):
    assert g_core("run", terminal=True).status == 2
    assert g_core("run", ACME, "--format", "png", terminal=True)[:2] == (2, "")


@pytest.mark.parametrize("command", COMMANDS)
def test_every_command_has_help(g_core, command):
    assert f"\n  {command} " in g_core("--help").out
    done = g_core(command, "--help")
    assert done.status == 0 and done.out.startswith(f"usage: g-core {command}")


def test_version(g_core):
    assert g_core("--version") == (0, f"g-core {metadata.version('gcore-spec')}\n", "")


def test_parse_needs_only_syntax_and_check_also_scope(g_core):
    assert g_core("parse", "-e", "select  x") == (0, "SELECT x\n", "")
    assert g_core("check", "-e", "select  x").err.startswith("error[static]")
    assert g_core("check", "-e", "CONSTRUCT (n) MATCH (n) ON elsewhere") == (0, "", "")


def test_errors_and_warnings_go_to_standard_error_with_their_place(g_core):
    Path("q.gcore").write_text("SELECT n\nMATCH (n:Persn)")
    done = g_core("run", "q.gcore", *JSON)
    assert done.json["rows"] == [] and "q.gcore:2:10" in done.err
    done = g_core("run", "-e", "SELECT 1 / 0")
    assert done[:2] == (1, "") and done.err.startswith("error[arithmetic]")


@pytest.mark.parametrize("name", ["r.json", "r.jsonl", "r.graphml", "r.csv", "r.json.gz", "r/"])
def test_a_saved_graph_loads_again(g_core, pair, name):
    assert g_core("run", "-g", "pair.json", "-e", "pair", "-o", name) == (0, "", "")
    assert g_core("run", "-g", name, "-e", "r", *JSON).json == pair


def test_a_name_that_says_no_format_gets_text_and_a_warning(g_core):
    assert g_core("run", "-e", "SELECT 1 AS x", "-o", "r.xlsx").err.startswith("warning:")
    assert Path("r.xlsx").read_text() == "x\n-\n1\n(1 row)\n"


@pytest.mark.parametrize(("query", "name"), [("SELECT 1 / 0", "r.json"), ("SELECT 1", "r.svg")])
def test_a_failure_leaves_the_old_file(g_core, query, name):
    Path(name).write_text("old")
    assert g_core("run", "-e", query, "-o", name).status == 1
    assert os.listdir() == [name] and Path(name).read_text() == "old"


@pytest.mark.parametrize("name", ["missing/r.json", "pair.json/r.json", "."])
def test_an_unwritable_output_is_found_before_the_query_runs(g_core, pair, name):
    done = g_core("run", "-e", "SELECT 1 / 0", "-o", name, *JSON)
    assert done.status == 1 and f"cannot write {name}" in done.err


def test_a_files_error_comes_before_its_warnings(g_core):
    Path("g.json").write_text('{"nodes": [{"name": "a"}], "edges": []}')
    err = g_core("run", "-g", "g.json", "-e", "SELECT 1").err
    assert err.startswith("error[data]") and "\nwarning: a PG-JSON node has no field 'name'" in err
