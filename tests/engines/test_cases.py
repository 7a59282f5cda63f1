"""The conformance suite and the saved findings, on each engine."""

import json
import sys
from contextlib import closing

import pytest

from spec_interp.cli import main
from spec_interp.formats.results import result_to_json
from spec_interp.generators.samples import Sample
from spec_interp.model.resources import resource
from spec_interp.oracle.child import output_of
from spec_interp.oracle.engine import Reference
from spec_interp.oracle.engines import missing, open_engine
from spec_interp.oracle.fuzzing.bug_report import as_lines
from spec_interp.oracle.fuzzing.trials import trial
from spec_interp.oracle.suite.cases import load_cases
from tests.engines.test_fuzzing import sections

FOLDER = resource("conformance") / "findings"
FINDINGS = load_cases(FOLDER)
WITHOUT_CASE = sorted(f.stem for f in FOLDER.glob("*.py") if not f.with_suffix(".json").exists())


def status(engine, case):
    return trial(engine, Sample(case.query, case.catalog)).status


def test_the_cases_on_matching_pass_or_are_refused(engine):
    cases = load_cases(resource("conformance") / "cases" / "bindings")
    statuses = {
        case.id: status(engine, case) for case in cases if not hasattr(case.expected, "code")
    }
    assert "agreed" in statuses.values()
    assert {id for id, found in statuses.items() if found not in ("agreed", "refused")} == set()


def test_a_finding_expects_what_the_reference_gives():
    for case in FINDINGS:  # as JSON, since a saved path has its walk and not its identifier
        given = Reference().run(case.query, case.catalog)
        assert result_to_json(given) == result_to_json(case.expected), case.id


def test_the_known_faults_are_avoided(engine):
    assert {status(engine, case) for case in FINDINGS if engine.name in case.id} <= {
        "agreed",
        "refused",
    }


def test_the_known_faults_are_real_in_the_version_that_they_name(engine):
    # A double free aborts only in some layouts of the heap, so no run can be held to show it.
    cases = [case for case in FINDINGS if case.title.startswith(f"{engine.name} {engine.version}:")]
    cases = [case for case in cases if case.id != "findings/graphqlite-double-free"]
    if not cases:  # a newer version may have fixed them
        pytest.skip(f"no finding is about {engine.name} {engine.version}")
    hanging = [case for case in cases if "no answer within" in case.title]
    for timeout, some in (60, [case for case in cases if case not in hanging]), (1, hanging):
        with closing(open_engine(engine.name, timeout, known_faults=True)) as careless:
            assert [case.id for case in some if status(careless, case) != "disagreed"] == []


def test_conformance_shows_a_known_fault_only_if_asked(capsys):
    path = FOLDER / "ladybug-cycle-count.json"
    (case,) = load_cases(path)
    if missing("ladybug") or f"ladybug {open_engine('ladybug').version}:" not in case.title:
        pytest.skip("the finding's version of ladybug is not installed")
    words = ["conformance", str(path), "--engine", "ladybug"]
    assert main(words) == 0
    assert main([*words, "--known-faults"]) == 1
    assert f"FAILED {case.id}" in capsys.readouterr().out


@pytest.mark.parametrize("other", [[], ["--engine-command", "x"]])
def test_known_faults_need_a_database(other, capsys):
    assert main(["conformance", "--known-faults", *other]) == 2
    assert "--known-faults goes with --engine" in capsys.readouterr().err


@pytest.mark.parametrize("name", WITHOUT_CASE)
def test_a_fault_without_a_case_shows_in_its_script(name):
    script, library = FOLDER / f"{name}.py", name.partition("-")[0]
    if missing(library) or f"{library} {open_engine(library).version}:" not in script.read_text():
        pytest.skip(f"the finding's version of {library} is not installed")
    blocks = sections((FOLDER / f"{name}.md").read_text())
    rows = json.loads(output_of([sys.executable, str(script)], 60))
    assert as_lines(rows) == blocks["Result"] != blocks["Expected"]
