"""A short run of each campaign, and that each notices a fault."""

import os
import subprocess
import sys
from dataclasses import replace
from pathlib import Path
from random import Random

import pytest

from campaigns import allowed, planner
from campaigns.__main__ import main
from campaigns.cases import Case
from campaigns.choosers import Careless
from campaigns.running import run
from campaigns.spelling import reads_identifiers
from spec_interp.api.catalog import example_catalog
from spec_interp.planner.match import MatchPlan
from spec_interp.verdict import Verdict


@pytest.mark.parametrize(("name", "count"), [("allowed", 200), ("altered", 400), ("planner", 250)])
@pytest.mark.slow
def test_a_short_run_meets_its_target(name, count, capsys):
    assert main([name, "--count", str(count)]) == 0, capsys.readouterr().out


def test_wrong_choices_are_rejected_and_their_seed_replays_them(monkeypatch, capsys):
    monkeypatch.setattr(allowed, "Chooser", lambda seed, **_: Careless(seed, "dear walk"))
    assert main(["allowed", "--count", "30"]) == 1
    seed = capsys.readouterr().out.partition("FAILED, seed ")[2].split()[0]
    assert main(["allowed", "--start", seed, "--count", "1"]) == 1
    assert "\n  rejected\n" in capsys.readouterr().out


def test_undecided_verdicts_miss_the_target(monkeypatch, capsys):
    monkeypatch.setattr(allowed, "judge", lambda *_, **__: Verdict("undecided", "no idea\nat all"))
    assert main(["allowed", "--count", "3"]) == 1
    assert "undecided, seed 2: no idea\nseeds" in capsys.readouterr().out


@pytest.mark.parametrize("status", ["allowed", "rejected"])
def test_a_search_that_always_says_the_same_is_caught(status, monkeypatch, capsys):
    monkeypatch.setattr("campaigns.altered.judge", lambda *_, **__: Verdict(status))
    assert main(["altered", "--count", "60"]) == 1
    assert f"the search: {status}" in capsys.readouterr().out


def test_a_planner_that_loses_a_binding_is_caught(monkeypatch, capsys):
    frames = MatchPlan.frames
    monkeypatch.setattr(MatchPlan, "frames", lambda *given: list(frames(*given))[1:])
    assert main(["planner", "--count", "10"]) == 1
    assert "planner, in batches of" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("name", "fault", "seed"),
    [
        ("allowed", "view-tie", 58),
        ("allowed", "mixed-cost", 74),
        ("planner", "skipped-error", 1115),
    ],
)
def test_a_planted_fault_fails_the_seed_that_the_docs_name(name, fault, seed, capsys):
    words = [name, "--start", str(seed), "--count", "1"]
    assert (main(words), main([*words, "--plant", fault])) == (0, 1)
    assert f"FAILED, seed {seed}" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("name", "seed"),
    [
        ("allowed", "46227"),
        ("allowed", "92146"),
        ("planner", "93610"),
        ("planner", "110212"),
        ("planner", "21711"),
        ("planner", "55425"),
        ("planner", "127319"),
        ("planner", "151095"),
        ("planner", "162435"),
    ],
    ids=[
        "an alias of NULL",
        "two paths along one walk",
        "a second error behind many ties",
        "the rules' own error behind one that they hide",
        "two errors in the assignments of a pattern with WHEN",
        "an aggregate that fails in two ways for two objects",
        "a subquery that fails in two ways for two groups",
        "an operand that fails in two ways in one group",
        "two errors in a view",
    ],
)
def test_rare_seeds(name, seed, capsys):
    assert main([name, "--start", seed, "--count", "1"]) == 0, capsys.readouterr().out


def test_a_crash_is_reported_and_the_run_goes_on(capsys):
    assert not run(replace(planner.CAMPAIGN, check=lambda *_: 1 / 0), 3, 0, 1)
    assert capsys.readouterr().out.count("ZeroDivisionError") == 3


@pytest.mark.parametrize(("name", "most_jobs"), [("altered", "1"), ("planner", "2")])
@pytest.mark.slow
def test_a_run_depends_only_on_its_seeds(name, most_jobs):
    def summary(n, jobs):
        command = [sys.executable, "-m", "campaigns", name, "--count", "60", "--jobs", jobs]
        environment, root = os.environ | {"PYTHONHASHSEED": n}, Path(__file__).parent.parent
        lines = subprocess.check_output(command, env=environment, cwd=root, text=True).splitlines()
        return [line for line in lines if not line.startswith("seeds")]  # which holds the time

    assert summary("1", "1") == summary("2", most_jobs)


@pytest.mark.parametrize(
    ("text", "reads"),
    [
        ("SELECT id(n) MATCH (n)", True),
        ("SELECT n MATCH (n)->(m) WHERE [n] < [m]", True),
        ("SELECT coalesce(n) AS x MATCH (n) ORDER BY x", True),
        ("SELECT COLLECT(edges(p)[0]) MATCH ()-/p/->()", True),
        ("SELECT MIN((SELECT m MATCH (n)->(m))) MATCH (n)", True),
        ("SELECT n, n.name AS x MATCH (n)->(m) WHERE n <> m ORDER BY x LIMIT 1", False),
        ("SELECT MIN(edges(p)[0].since) MATCH ()-/p COST c/->() WHERE c < 2", False),
    ],
)
def test_queries_that_read_identifiers_are_known(text, reads):
    assert reads_identifiers(Case(text, example_catalog(), Random(0)).script) is reads
