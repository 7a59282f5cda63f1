"""What needs no engine: the command, and the refusals."""

import pytest

from spec_interp.api.query import parse
from spec_interp.cli import main
from spec_interp.model.errors import GCoreError
from spec_interp.oracle import engines
from spec_interp.translation import LANGUAGES, translate
from tests.engines.test_meaning import SMALL, catalog

QUERY = "SELECT m.firstName MATCH (n:Person)-/<:knows*>/->(m) OPTIONAL (m)-[:hasInterest]->(t)"


@pytest.mark.parametrize(
    ("language", "features"),
    [
        ("cypher", ["OPTIONAL MATCH", "EXISTS {", "[:e_knows* SHORTEST 1..14]"]),
        ("sql", ["LEFT JOIN", "WITH RECURSIVE"]),
        ("sparql", ["OPTIONAL {", ":e_knows*"]),
    ],
)
def test_a_translation_uses_the_features_of_its_language(language, features, capsys):
    assert main(["translate", "--to", language, "-e", QUERY]) == 0
    text = capsys.readouterr().out
    assert [feature for feature in features if feature not in text] == []
    assert "Houston" not in text


def test_the_data_can_be_printed_too(capsys):
    assert main(["translate", "--to", "sql", "--with-data", "-e", "SELECT n MATCH (n)"]) == 0
    text = capsys.readouterr().out
    assert text.startswith("CREATE TABLE node")
    assert "'Houston'" in text


def test_a_refusal_shows_its_place(capsys):
    assert main(["translate", "--to", "sparql", "-e", "SELECT nodes(p) MATCH ()-/p/->()"]) == 1
    error = capsys.readouterr().err
    assert error.startswith("error[unsupported]: cannot translate `nodes`")
    assert "query:1:8" in error


ODD = catalog(
    [
        ("a", [], {"mixed": [1], "big": [2**60], "f": [0.1], "s": ["ß"], "nul": ["\0"], "k": [1]}),
        ("b", [], {"mixed": ["1"]}),
    ]
)
VIEWS = " ".join(f"PATH v{i + 1} = ()-/<~v{i}>/->()-/<~v{i}>/->()" for i in range(40))
DOUBLING = ", ".join(f"x{i} + x{i} AS x{i + 1}" for i in range(40))


@pytest.mark.parametrize(
    ("query", "reason"),
    [
        ("SELECT n.mixed MATCH (n)", "more than one kind"),
        ("SELECT n.big MATCH (n)", "beyond 2⁵³"),
        ("SELECT n.nul MATCH (n)", "U+0000"),
        ("SELECT n.k * 100000000 * 100000000 MATCH (n)", "may pass 2⁵³"),
        ("SELECT SUM(n.f) MATCH (n)", "add up exactly"),
        ("SELECT upper(n.s) MATCH (n)", "printable ASCII"),
        ("SELECT n.k, COUNT(*) MATCH (n) GROUP BY n.f", "differs within a group"),
        ("SELECT DISTINCT n.k MATCH (n) ORDER BY n.f", "DISTINCT merges"),
        ("SELECT n MATCH (n)-/2 SHORTEST/->()", "k SHORTEST"),
        ("SELECT n MATCH (n)-/@p/->()", "stored path"),
        (f"PATH v0 = ()-[]->() {VIEWS} SELECT n MATCH (n)-/<~v40>/->()", "PATH views"),
        ("CONSTRUCT (x) MATCH (n)", "new objects"),
        (f"SELECT n.f AS x0, {DOUBLING} MATCH (n)", "more than 2,000 parts"),
    ],
)
@pytest.mark.parametrize("language", LANGUAGES)
def test_what_would_change_its_meaning_is_refused(language, query, reason):
    with pytest.raises(GCoreError) as refusal:
        translate(parse(query), ODD, LANGUAGES[language])
    assert refusal.value.code == "unsupported"
    assert reason in refusal.value.message


@pytest.mark.parametrize("language", LANGUAGES)
def test_a_property_that_cannot_be_held_stops_only_queries_that_read_it(language):
    assert "p_k" in translate(parse("SELECT n.k MATCH (n)"), ODD, LANGUAGES[language]).query


def test_rows_of_the_wrong_type_are_not_read():
    translation = translate(parse("SELECT n, n.k MATCH (n)"), SMALL, LANGUAGES["sql"])
    for row in ([0.0, 1], ["a", "x"], ["a", float("nan")], ["a"]):
        with pytest.raises(ValueError):
            translation.result([row])


def test_a_missing_or_unknown_engine_is_a_clear_error(monkeypatch, capsys):
    monkeypatch.setattr(engines, "find_spec", lambda name: None)
    assert main(["fuzz", "--engine", "duckdb"]) == 1
    assert "pip install 'gcore-spec[engines]'" in capsys.readouterr().err
    with pytest.raises(GCoreError, match="did you mean `ladybug`"):
        engines.open_engine("ladybird")
