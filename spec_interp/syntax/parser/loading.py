"""The grammar as TatSu compiles it, kept as plain data because compiling takes seconds.

compiled.json, beside this file, is that data. It carries a checksum over itself and the grammar,
so after any change to either it is made again: here if possible, else in the user's cache.
"""

import json
import os
from collections.abc import Iterable, Iterator
from contextlib import suppress
from functools import cache
from importlib import import_module
from pathlib import Path
from typing import Any
from zlib import crc32

from spec_interp.model.resources import resource
from spec_interp.syntax.parser.matching import Grammar, Matcher, Term

COMPILED = Path(__file__).with_name("compiled.json")


def grammar_text() -> str:
    return (resource("grammar") / "gcore.ebnf").read_text(encoding="utf-8")


@cache
def compiled() -> Grammar:
    return load(grammar_text(), _places())


@cache
def matcher() -> Matcher:
    return Matcher(compiled())


def _places() -> Iterator[Path]:
    yield COMPILED
    with suppress(RuntimeError):  # a user without a home
        chosen = os.environ.get("XDG_CACHE_HOME") or os.environ.get("LOCALAPPDATA")
        yield Path(chosen or Path.home() / ".cache") / "gcore-spec" / COMPILED.name


def load(text: str, places: Iterable[Path]) -> Grammar:
    """The compiled grammar: from the first file that has it, else into the first that can."""
    tried = []
    for file in places:
        tried.append(file)
        with suppress(OSError, ValueError, TypeError):
            checksum, data = json.loads(file.read_bytes())
            if checksum == _checksum(text, data):
                return Grammar(*data)
    grammar = as_data(import_module("tatsu").compile(text))  # even the import is slow
    for file in tried:
        with suppress(OSError):
            _write_atomically(file, json.dumps([_checksum(text, grammar), grammar]) + "\n")
            break
    return grammar


def _checksum(text: str, data: object) -> int:
    return crc32(json.dumps([text, data]).encode())


def _write_atomically(file: Path, text: str) -> None:
    file.parent.mkdir(parents=True, exist_ok=True)
    draft = file.with_suffix(f".{os.urandom(8).hex()}")
    try:
        draft.write_text(text, encoding="ascii")
        draft.replace(file)
    finally:
        draft.unlink(missing_ok=True)


def as_data(model: Any) -> Grammar:
    return Grammar(
        rules={rule.name: _term(rule.exp) for rule in model.rules},
        phrases={rule.name: rule.params[0] for rule in model.rules if rule.params},
        names=[rule.name for rule in model.rules if rule.is_name],
        reserved=sorted(model.keywords),
        directives=dict(model.directives),
    )


def _term(node: Any) -> Term:
    """A part of TatSu's grammar model. Its class goes by name, so that TatSu need not be loaded."""
    match type(node).__name__:
        case "Token":
            return ["token", node.token]
        case "Pattern":
            return ["pattern", node.pattern]
        case "RuleRef":
            return ["call", node.name]
        case "EOF":
            return ["end"]
        case "Group":
            return ["group", _term(node.exp)]
        case "Option":
            return _term(node.exp)
        case "Sequence":
            return ["sequence", *map(_term, node.sequence)]
        case "Choice":
            return ["choice", *map(_term, node.options)]
        case "Optional":
            return ["optional", _term(node.exp)]
        case "Closure":
            return ["many", _term(node.exp)]
        case "PositiveClosure":
            return ["some", _term(node.exp)]
        case "PositiveGather":
            return ["separated", _term(node.exp), _term(node.sep)]
        case "Lookahead":
            return ["before", _term(node.exp)]
        case "NegativeLookahead":
            return ["not before", _term(node.exp)]
        case other:
            raise NotImplementedError(f"the grammar uses TatSu's {other}")
