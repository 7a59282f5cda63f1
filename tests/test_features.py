"""Features and levels: what has which, and that cases and generators keep to what is asked."""

import json
import re
from collections import Counter
from dataclasses import fields, replace
from random import Random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from spec_interp.cli import main
from spec_interp.generators import WHOLE, Fragment, random_catalog, random_query
from spec_interp.generators.features.detection import OPERATIONS
from spec_interp.generators.features.levels import FEATURES, LEVEL_OF, LEVELS
from spec_interp.generators.features.sets import EVERY, VALID, in_order, up_to, with_needs, without
from spec_interp.generators.fragment import SWITCHED
from spec_interp.generators.samples import Sample
from spec_interp.model.resources import resource
from spec_interp.oracle.exchange import catalog_from_json
from spec_interp.oracle.suite.cases import load_cases
from spec_interp.strategies import catalogs, queries


@pytest.fixture(scope="module")
def cases():
    return [case for case in load_cases() if case.tag != "limits"]


def sample(text, *nodes, **data):
    return Sample(text, catalog_from_json({"graphs": {"g": {"nodes": list(nodes)}}, **data}))


def generated(features, seeds):
    fragment = WHOLE.within(features)
    for rng in map(Random, seeds):
        catalog = random_catalog(rng, fragment)
        yield Sample(random_query(rng, catalog, fragment), catalog)


def test_the_table_is_in_order():
    names = [feature.name for level in LEVELS.values() for feature in level.features]
    assert names == list(FEATURES)
    assert all(in_order(with_needs([name]))[-1] == name for name in names)
    assert set(OPERATIONS.values()).union(*SWITCHED.values()) <= set(names)
    assert set(SWITCHED) == {field.name for field in fields(Fragment) if field.type is bool}


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("SELECT n.k MATCH (n)", "select nodes properties"),
        ("SELECT n <> n MATCH (n:A)", "select nodes labels objects not-equal not equal"),
        ("SELECT 'OR é' AS x", "select matchless as strings unicode"),
        ("SELECT 1 AS x, x", "select matchless as aliases integers"),
        ("SELECT 2 - -1", "select matchless integers subtract negate"),
        ("SELECT 65536 * 65536", "select matchless integers multiply large-integers"),
        ("SELECT 1 % 0", "select matchless integers remainder arithmetic-errors"),
        ("SELECT FALSE AND 1", "select matchless booleans integers and"),
        ("CONSTRUCT () MATCH ({k = v})", "construct new-nodes nodes unrolling"),
        (
            "SELECT * MATCH (a) OPTIONAL (a) OPTIONAL (a)",
            "select select-star nodes objects optional",
        ),
        (
            "CONSTRUCT (a) MATCH (a)-/ /->()",
            "construct nodes edges paths regex-star regex-negation",
        ),
        ("SELECT x", "static-errors"),
        ("SELECT (", "syntax-errors"),
    ],
)
def test_the_features_of_a_query(text, expected):
    assert sample(text).features == set(expected.split())


def test_data_counts_whether_it_is_read_or_not():
    text, node = "SELECT n.k MATCH (n)", {"id": "a", "properties": {"j": [0.5, "x"]}}
    found = sample(text, node, parameters={"p": [{"date": "2020-01-01"}]}).features
    expected = "floats strings sets mixed-kinds several-labels parameters lists dates"
    assert found - sample(text).features == set(expected.split())


def test_each_level_and_each_feature_has_cases(cases):
    sizes = Counter(case.level for case in cases)
    assert all(sizes[level] >= 40 for level in LEVELS)
    # So an engine that passes a level has shown each of its features.
    shown = {name for case in cases for name in case.features if LEVEL_OF[name] == case.level}
    assert EVERY - shown == {"limit-errors"}


# What the text of a query must not hold up to each level: a check apart from the detection.
BEYOND = {
    1: r"\)<?-|\), \(|OPTIONAL|\{| IN |SUBSET|labels\(",
    2: r"CONSTRUCT",
    3: r"DISTINCT|ORDER BY|LIMIT|OFFSET|GROUP BY|COUNT|SUM|MIN\(|MAX\(",
    4: r"\d\.\d|DATE|CASE|CAST|\$| [-+/%^] |é|AVG|COLLECT|(?<!labels)(?<=[a-z])\(",
    5: r"-/|PATH",
    6: r"EXISTS|\(SELECT| ON |UNION|INTERSECT|MINUS|GRAPH|FROM",
}


@pytest.mark.parametrize("level", LEVELS)
def test_generated_queries_stay_within_a_level_and_make_use_of_it(level):
    samples = list(generated(up_to(level), range(50)))
    assert all(each.features <= up_to(level) for each in samples)
    for above, pattern in BEYOND.items():
        assert any(re.search(pattern, each.text) for each in samples) == (above < level)
    assert len({each.text for each in samples}) >= 45
    assert sum(each.non_empty for each in samples) > 25


def test_generated_queries_stay_within_any_features():
    for rng in map(Random, range(100)):
        share, names = rng.random(), in_order(VALID)
        features = with_needs(["select", *(name for name in names if rng.random() < share)])
        features = without(features | up_to(1), rng.sample(names[2:], 8))
        [each] = generated(features, [rng.random()])
        assert each.features <= features, each.text


@settings(max_examples=10)
@given(st.data())
def test_the_strategies_leave_features_out(data):
    fragment = replace(WHOLE, without=VALID - up_to(3))
    catalog = data.draw(catalogs(fragment))
    assert Sample(data.draw(queries(catalog, fragment)), catalog).features <= up_to(3)


def test_a_fragment_that_cannot_be_had():
    with pytest.raises(ValueError, match="did you mean `sqrt`"):
        Fragment(without=frozenset({"sqr"}))
    with pytest.raises(ValueError, match="no query"):
        list(generated(frozenset(), [0]))


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ("", EVERY),
        ("--level 2", up_to(2)),
        ("--features avg,edges", up_to(1) | {"avg", "floats", "edges"}),
        ("--level 2 --features temporals", up_to(2) | {"dates", "times", "timestamps"}),
        ("--without is-null", EVERY - {"is-null", "is-not-null"}),
    ],
)
def test_the_options(capfd, options, expected):
    assert main(["features", "--format", "json", *options.split()]) == 0
    assert {each["name"] for each in json.loads(capfd.readouterr().out)} == expected


@pytest.mark.parametrize("command", ["features", "conformance", "fuzz --engine-command x"])
def test_an_unknown_feature_or_level(capfd, command):
    assert main([*command.split(), "--features", "edges,optinal"]) == 2
    assert "did you mean `optional`?" in capfd.readouterr().err
    assert main([*command.split(), "--level", "9"]) == 2


def test_conformance_runs_the_cases_within_the_features(capfd, cases):
    folder = str(resource("conformance") / "cases" / "match")
    assert main(["conformance", folder, "--format", "json", "--features", "edges"]) == 0
    ran = {each["id"] for each in json.loads(capfd.readouterr().out)["cases"]}
    assert {"match/lone-nodes-by-label", "match/edge-matches-in-its-direction"} <= ran
    assert "match/loop-matches-undirected-pattern-once" not in ran
    assert all(case.features <= up_to(1) | {"edges"} for case in cases if case.id in ran)
