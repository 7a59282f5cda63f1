"""The suite is well formed, and both evaluators give exactly what it expects."""

import json

import jsonschema
import pytest

from spec_interp.model.errors import CODES
from spec_interp.model.resources import resource
from spec_interp.model.result import Failure
from spec_interp.oracle.suite.cases import case_files, load_cases
from spec_interp.oracle.suite.exactness import deviation

SUITE = resource("conformance")
CASES = load_cases()
SCHEMA = json.loads((SUITE / "schema.json").read_bytes())


def name(path):
    return path.relative_to(SUITE).as_posix()


@pytest.mark.parametrize("evaluator", ["rules", "planner"])
@pytest.mark.parametrize("case", CASES, ids=lambda case: case.id)
def test_case(case, evaluator):
    if found := deviation(case, evaluator):
        pytest.fail(f"{case.title}\n{case.query}\n{found}", pytrace=False)


def test_the_schema_is_one():
    jsonschema.Draft202012Validator.check_schema(SCHEMA)


@pytest.mark.parametrize("path", case_files(SUITE), ids=name)
def test_case_file_fits_the_schema_and_its_chapter(path):
    content = json.loads(path.read_bytes())
    jsonschema.Draft202012Validator(SCHEMA).validate(content)
    assert {case["id"].partition("/")[0] for case in content["cases"]} == {path.parent.name}


@pytest.mark.parametrize("path", sorted((SUITE / "graphs").glob("*.json")), ids=name)
def test_shared_graph_fits_the_schema(path):
    schema = {"$ref": "#/$defs/graph", "$defs": SCHEMA["$defs"]}
    jsonschema.Draft202012Validator(schema).validate(json.loads(path.read_bytes()))


def test_ids_are_unique():
    files = (json.loads(path.read_bytes()) for path in case_files(SUITE))
    ids = [case["id"] for content in files for case in content["cases"]]
    assert len(set(ids)) == len(ids) == len(CASES)


def test_every_error_code_has_a_case():
    expected = {case.expected.code for case in CASES if isinstance(case.expected, Failure)}
    assert expected == set(CODES)
