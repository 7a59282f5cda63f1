"""The pages that are put together from semantics/, the code, the cases and the laws."""

import dataclasses
import re

import pytest

pytest.importorskip("sphinx", reason="needs the docs extra")

from gcore_site import cases, laws, semantics, specification, worked


def test_every_chapter_is_on_the_site():
    files = {path.stem for path in semantics.FOLDER.glob("*.md")}
    assert set(semantics.chapters()) == files - {"README", "tree"}  # those state no rules


def test_the_index_has_every_rule_under_its_sections():
    page = specification.paper_page()
    assert set(re.findall(r"^\| `(.+?)`", page, re.MULTILINE)) == {r.id for r in semantics.rules()}
    under = [part.split()[0] for part in page.split("\n## ") if "`match.optional`" in part]
    assert under == ["A.2", "§3"]


def test_a_rule_has_its_formula_its_function_an_example_and_its_cases(build):
    page = build(index=specification.chapter_page("bindings"))
    assert page.warnings == ""
    join = re.search(r'<section id="bindings-join">.*?</section>', page.page(), re.DOTALL)[0]
    assert r"\Omega_1 \bowtie \Omega_2" in join
    assert '<span class="nf">join</span>' in join
    assert "gcore-worked" in join
    listed = {case.id for case in cases.every_case() if "bindings.join" in case.rules}
    assert set(re.findall(r'href="cases/\w+\.html#(.+?)"', join)) == listed


def test_an_example_that_gives_another_result_than_its_case_is_an_error(monkeypatch):
    case = next(case for case in cases.every_case() if case.rules[0] == "bindings.join")
    wrong = dataclasses.replace(case, query="SELECT 'something else' AS x")
    errors = []
    monkeypatch.setattr(worked._logger, "error", lambda *parts: errors.append(parts))
    worked.worked_example(semantics.sections()["bindings.join"], [wrong])
    assert len(errors) == 1


def test_laws_are_read_from_their_marks():
    source = '''
@pytest.mark.rules("a.b", "c.d")
@given(things)
def test_law(thing):
    """It holds."""

@given(things)
def test_other(thing):
    """It is no law."""
'''
    assert laws.laws_in(source, "f.py") == [laws.Law("f.py::test_law", "It holds.", ("a.b", "c.d"))]
