"""For each case of semantics/verdict.md, all that is allowed and some of what is not.

The definition and the search must both say so.
"""

import pytest

from spec_interp import parse, verify
from spec_interp.formats.pgjson import graph_from_json
from spec_interp.formats.results import as_result
from spec_interp.oracle.suite.cases import load_cases
from spec_interp.verdict import judge
from spec_interp.verdict.definition import Definition

CASES = {case.id: case for case in load_cases() if case.id.startswith("verdict/")}
A, B, C = ({"node": name} for name in "abc")
MIXED_WAYS = [[["bus", "train"]], [["train", "bus"]], [["bus", "bus"], ["train", "train"]]]


def star(*centres):
    pairs = list(zip("ab", centres, strict=True))
    edges = [{"id": a + z, "from": a, "to": z, "labels": ["at"]} for a, z in pairs]
    return {"nodes": [{"id": name} for name in {"a", "b", *centres}], "edges": edges}


OTHERS = {  # the results that are allowed besides the expected one, and some that are rejected
    "one-choice-for-the-script": ([[["train", "train"]]], MIXED_WAYS),
    "either-walk": ([[["train"]]], [[], [["bus"], ["train"]], [["tram"]]]),
    "walk-keeps-its-cost": ([[[2, 0]]], [[[2, 1]], [[1, 0]]]),
    "either-segment": ([[["train", "train"]]], MIXED_WAYS),
    "segment-read-by-a-view": ([[[A]]], [[[B]], [[A], [A]]]),
    "either-row": ([[[B]]], [[[C]], [], [[A], [B]]]),
    "one-window-for-all-rows": ([[[B]], [[C]]], [[], [[A], [B]], [[A], [B], [C]]]),
    "any-new-names": ([star("e1", "e1")], [star("a", "a"), star("y", "z")]),
    "error-under-one-choice": ([[[1]]], [[[0]], [], {"error": "type"}]),
}
COLUMNS = {"error-under-one-choice": ["n"]}


def test_every_case_of_the_chapter_is_here():
    assert {f"verdict/{name}" for name in OTHERS} == CASES.keys()


@pytest.mark.parametrize("name", OTHERS)
def test_what_else_is_allowed(name):
    case = CASES[f"verdict/{name}"]
    query, columns = parse(case.query), COLUMNS.get(name) or getattr(case.expected, "columns", ())
    definition = Definition(query, case.catalog)

    def statuses(claim):
        table = {"columns": list(columns), "rows": claim}
        result = as_result(table if isinstance(claim, list) else claim)
        return definition.verdict(result).status, judge(query, case.catalog, result).status

    assert definition.verdict(case.expected)
    for claims, status in zip(OTHERS[name], ("allowed", "rejected"), strict=True):
        assert list(map(statuses, claims)) == [(status, status)] * len(claims)


TWO_WAYS = CASES["verdict/either-walk"].catalog
PROJECTED = "GRAPH h AS (PATH s = (x)-[:k]->(y) CONSTRUCT (x)-/p/->(y) MATCH (x)-/p <~s>/->(y))"


@pytest.mark.parametrize(
    ("rows", "status"), [([["bus"]], "allowed"), ([["train"]], "allowed"), ([], "rejected")]
)
def test_a_segment_that_an_earlier_clause_reads(rows, status):
    query = parse(f"{PROJECTED} SELECT e.by AS way MATCH ()-[e]->() ON h")
    claim = as_result({"columns": ["way"], "rows": rows})
    assert judge(query, TWO_WAYS, claim).status == status
    assert Definition(query, TWO_WAYS).verdict(claim).status == status


def test_a_second_error_is_found_without_a_search_among_ties():
    edges = [("e1", 0), ("e2", 1), ("e3", 1)]
    data = {
        "nodes": [{"id": "a"}, {"id": "b"}],
        "edges": [{"id": e, "from": "a", "to": "b", "properties": {"n": [n]}} for e, n in edges],
    }
    # The empty walk has no cost, and that along e1 divides by zero.
    view = "PATH v = (x)-/p <_*>/->(y) COST edges(p)[0].n / edges(p)[0].n"
    query, graphs = f"{view} SELECT p MATCH ()-/p <~v*>/->()", {"g": graph_from_json(data)}
    for code in "cost", "arithmetic":
        assert verify(query, {"error": code}, graphs, budget=2000)
