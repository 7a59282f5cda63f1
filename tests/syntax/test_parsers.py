"""The matcher gives the tree that TatSu's engine gives, with its positions, or the same refusal."""

import random
import subprocess
import sys

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import spec_interp
from spec_interp.model.errors import GCoreError
from spec_interp.model.limits import Limits
from spec_interp.oracle.suite.cases import load_cases
from spec_interp.syntax.parser import engine, parse
from spec_interp.syntax.printer import show
from spec_interp.syntax.traverse import walk
from tests.syntax.strategies import EXAMPLES, near_queries, scripts
from tests.syntax.test_size import NESTINGS, nested

SAMPLE = 100  # of the suite's queries, without --all-cases
TEXTS = [
    *EXAMPLES.values(),
    "\ufeffselect distinct -a[1]^.5 is not null, not_x, count(distinct), ?, 'a''b' from t /* */",
    "SELECT distinct FROM t GROUP BY a AS b HAVING a NOT IN {1e3} ORDER BY a DESC LIMIT $n;",
    "SELECT CASE when WHEN 1 THEN CAST(a AS INT) ELSE (SELECT DATE '2020-01-01') END // x",
    "CONSTRUCT (group GROUP a + 1 :L)<->(=x) SET x:L WHEN (a)-(b) REMOVE x.k, ((g)) MINUS g",
    "SELECT * MATCH ()-//->()-/cost/-()-/ALL @<:a!_+!L (~v)+ | :b^*{1..}>/->() OPTIONAL (())",
    "SELECT * MATCH ()-/<:a+ :b>/->()",
    "SELECT * MATCH (null)",
    "SELECT 1 < 2 < 3",
    "SELECT a, ",
    "SELECT ın, ſelect, é\u0301 MATCH (ın)",
    "ſELECT 1",
    "SELECT a IN_b, [1, ], f(1, )",
    "SELECT 1 /* open",
    "SELECT\x0b1\x85,\u20282 // c\r, 3",
    "SELECT '\\x', 1e999",
    "",
]


def outcome(text, parser, limits):
    try:
        script = parse(text, limits=limits, parser=parser)
    except GCoreError as error:
        return error.args
    return show(script), [(type(node), node.span) for node in walk(script)]


def assert_alike(text, limits=Limits()):
    assert outcome(text, "tatsu", limits) == outcome(text, "fast", limits), text


@pytest.mark.parametrize("text", TEXTS, ids=range(len(TEXTS)))
def test_examples_and_corners(text):
    assert_alike(text)


@pytest.mark.parametrize("part", range(4))
def test_the_queries_of_the_suite(part, request):
    queries = list(dict.fromkeys((case.query, case.limits) for case in load_cases()))
    if not request.config.getoption("--all-cases"):
        queries = random.Random(0).sample(queries, SAMPLE)
    for text, limits in queries[part::4]:
        assert_alike(text, limits)


@settings(max_examples=settings().max_examples // 4)
@given(scripts())
def test_generated_queries(script):
    assert_alike(show(script))


@given(near_queries() | st.text())
def test_damaged_queries(text):
    assert_alike(text)


@pytest.mark.parametrize("way", NESTINGS)
def test_the_nesting_limit_falls_alike(way):
    for levels in 3, 4, 6:
        assert_alike(nested(way, levels), Limits(nesting=3))


@pytest.mark.parametrize(
    "text",
    [nested("groups", 100), nested("lists", 100, "%"), nested("parentheses", 40_000)],
    ids=["tree", "syntax", "limit"],
)
def test_deep_queries(text):
    assert_alike(text)


@pytest.mark.parametrize("way", ["sums", "exists", "conditions"])
def test_a_small_stack_changes_no_tree(way, monkeypatch):
    expected = outcome(text := nested(way, 25), "fast", Limits())
    monkeypatch.setattr("spec_interp.model.guard.safe_frames", lambda _: 1)
    assert outcome(text, "tatsu", Limits()) == outcome(text, "fast", Limits()) == expected


def test_the_matcher_never_overrules_tatsu(monkeypatch):
    monkeypatch.setattr(engine, "match", lambda *_, **__: None)
    with pytest.raises(GCoreError, match="TatSu refuses"):
        spec_interp.parse("SELECT 1", parser="tatsu")


def test_an_unknown_parser_is_refused():
    with pytest.raises(GCoreError, match="the parsers are fast and tatsu"):
        spec_interp.parse("SELECT 1", parser="slow")


def test_only_tatsu_needs_tatsu_and_neither_compiles_the_grammar():
    program = """if True:
        import sys, spec_interp
        fast = spec_interp.parse("SELECT 1")
        assert "tatsu" not in sys.modules
        import tatsu
        del tatsu.compile
        spec_interp.syntax.parser.loading.matcher = spec_interp.syntax.parser.matcher = None
        assert spec_interp.parse("SELECT 1", parser="tatsu") == fast
    """
    done = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (0, "")
