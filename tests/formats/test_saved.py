"""What a release has saved opens whole in every later one. Add to saved/, and never change it."""

from pathlib import Path

import pytest

import spec_interp
from spec_interp.formats.pgjson import graph_from_json
from spec_interp.formats.writing import dumps
from spec_interp.oracle.suite.cases import load_cases
from spec_interp.oracle.suite.exactness import deviation

SAVED = Path(__file__).parent / "saved"
VALUES = {
    "mixed": [True, 1, 2.0, "1"],
    "code": ["01234"],
    "formula": ["=1+1"],
    "day": [{"date": "2014-12-01"}],
    "huge": [10**30],
}
GRAPH = graph_from_json(
    {
        "nodes": [{"id": "a", "labels": ["A", "B"], "properties": VALUES}, {"id": "b é"}],
        "edges": [
            {"id": "e", "from": "a", "to": "b é", "labels": ["l"], "properties": {"w": [0.5]}}
        ],
        "paths": [
            {"id": "p", "walk": ["b é", "e", "a"], "labels": ["P"], "properties": {"n": [1]}}
        ],
    }
)
TABLE = spec_interp.evaluate(
    "SELECT a, a.mixed, a.code, a.formula, a.day, [1, NULL] AS list, NULL AS none MATCH (a:A)",
    {"g": GRAPH},
)


def saved(pattern):
    found = sorted(SAVED.glob(f"*/{pattern}"))
    assert found
    return pytest.mark.parametrize(
        "path", found, ids=lambda path: f"{path.parent.name}/{path.name}"
    )


@saved("graph.*")
def test_a_saved_graph_opens(path):
    assert dumps(spec_interp.load_graph(path), "json") == dumps(GRAPH, "json")


@saved("table.*")
def test_a_saved_table_opens(path):
    assert dumps(spec_interp.load_table(path), "json") == dumps(TABLE, "json")


@saved("cases.json")
def test_saved_cases_open_and_hold(path):
    cases = load_cases(path)
    assert [deviation(case, "planner") for case in cases] == ["", "", ""]
