"""The grammar file is the definition: all that is derived from it must agree with it."""

import json
from functools import cache

import pytest
import tatsu

from spec_interp.syntax import words
from spec_interp.syntax.parser import engine, levels, loading, matching

SHIPPED = matching.Grammar(*json.loads(loading.COMPILED.read_bytes())[1])
TINY = """
@@whitespace :: /\\s+/
@@comments :: /%/
@@eol_comments :: /&/
start = 'A' $ ;
"""


@cache
def model():
    return tatsu.compile(loading.grammar_text())


def terms(term, kind):
    if term[0] == kind:
        yield term[1]
    for part in term[1:]:
        yield from terms(part, kind) if isinstance(part, list) else ()


def test_the_shipped_data_is_what_this_tatsu_compiles():
    assert loading.as_data(model()) == SHIPPED


def test_the_rules_that_the_engine_runs_are_those_that_tatsu_compiles():
    def outline(node):
        below = getattr(node, "sequence", None) or getattr(node, "options", None) or []
        below = [*below, *(getattr(node, name) for name in ("exp", "sep") if hasattr(node, name))]
        return type(node), list(map(outline, below))

    for ours, theirs in zip(engine.rules_of(SHIPPED), model().rules, strict=True):
        assert (str(ours), ours.is_name) == (str(theirs), theirs.is_name)
        assert outline(ours) == outline(theirs)


def test_the_word_lists_are_the_grammars():
    tokens = {token for term in SHIPPED.rules.values() for token in terms(term, "token")}
    assert set(filter(str.isalpha, tokens)) == words.KEYWORDS
    assert set(SHIPPED.reserved) == words.RESERVED
    assert SHIPPED.rules["word"] == ["pattern", words.WORD]


def test_every_recursion_passes_through_a_level():
    calls = {name: set(terms(term, "call")) for name, term in SHIPPED.rules.items()}
    left = set(calls) - levels.LEVELS
    while leaves := {name for name in left if not calls[name] & left}:
        left -= leaves
    assert not left


def test_the_ladder_of_group_keys_is_that_of_expressions():
    for name in (name for name in SHIPPED.rules if name.startswith("key_")):
        ordinary = json.dumps(SHIPPED.rules[name.removeprefix("key_")])
        expected = ordinary.replace(', ["call", "labels"]', "")
        assert json.dumps(SHIPPED.rules[name]).replace("key_", "") == expected


def test_a_grammar_is_compiled_once_and_again_after_a_change(tmp_path, monkeypatch):
    file = tmp_path / "new" / "compiled.json"
    first = loading.load(TINY, [file])
    with monkeypatch.context() as patch:
        patch.delattr(tatsu, "compile")
        assert loading.load(TINY, [file]) == first
    assert list(
        terms(loading.load(TINY.replace("'A'", "'B'"), [file]).rules["start"], "token")
    ) == ["B"]
    assert list(file.parent.iterdir()) == [file]


@pytest.mark.parametrize("damage", [lambda _: b"\xff", lambda _: b"7", lambda data: data[:-9]])
def test_damaged_data_is_made_again(tmp_path, damage):
    file = tmp_path / "compiled.json"
    grammar, whole = loading.load(TINY, [file]), file.read_bytes()
    for damaged in (damage(whole), whole.replace(b'"A"', b'"B"')):
        file.write_bytes(damaged)
        assert loading.load(TINY, [file]) == grammar
        assert file.read_bytes() == whole


def test_a_place_that_cannot_be_written_is_passed_over(tmp_path):
    (tmp_path / "file").touch()
    blocked, free = tmp_path / "file" / "compiled.json", tmp_path / "compiled.json"
    assert loading.load(TINY, [blocked]) == loading.load(TINY, [blocked, free])
    assert free.exists()
