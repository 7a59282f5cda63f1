"""`--parser`."""

import pytest

from spec_interp.syntax.parser import engine

QUERY = "-e", "SELECT 1"


@pytest.fixture
def uses_tatsu(g_core, monkeypatch):
    calls, match = [], engine.match
    monkeypatch.setattr(engine, "match", lambda *a, **k: calls.append(a) or match(*a, **k))

    def run(*words):
        calls.clear()
        done = g_core(*words, stdin="SELECT 1;")
        assert done.status == 0, done.err
        return bool(calls)

    return run


@pytest.mark.parametrize(
    "words",
    [
        *((command, *QUERY) for command in ("run", "parse", "check", "explain", "trace")),
        ("translate", "--to", "cypher", "-e", "SELECT n MATCH (n:Tag)"),
        ("conformance", "--rule", "graphs.minus"),
        ("shell",),
    ],
    ids=lambda words: words[0],
)
def test_the_option_chooses_the_parser(uses_tatsu, words):
    assert uses_tatsu(*words, "--parser", "tatsu")
    assert not uses_tatsu(*words)


@pytest.mark.parametrize(
    "words", [("run", *QUERY), ("shell",), ("conformance", "--rule", "graphs.minus")]
)
def test_the_rules_come_with_tatsu_unless_told_otherwise(uses_tatsu, words):
    assert uses_tatsu(*words, "--evaluator", "rules")
    assert not uses_tatsu(*words, "--evaluator", "rules", "--parser", "fast")


def test_another_engine_has_its_own_parser(g_core):
    done = g_core("conformance", "--engine-command", "unused", "--parser", "tatsu")
    assert done.status == 2 and "--parser" in done.err
