"""The fast parser: a PEG matcher for the compiled grammar, which knows what it expected.

Tests hold it to TatSu's own engine (`engine`), which is slow to import and to run.
"""

from __future__ import annotations

import re
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, NamedTuple, TypeAlias

from spec_interp.model.deadline import checkpoint
from spec_interp.model.errors import Source
from spec_interp.model.limits import Limits
from spec_interp.syntax.parser.levels import LEVELS, Levels

Term: TypeAlias = list[Any]  # a parsing expression: its kind, then its parts

END = "the end of the query"


class Grammar(NamedTuple):
    rules: dict[str, Term]  # the first is the start
    phrases: dict[str, str]  # what errors call a rule
    names: list[str]  # the rules that match no reserved word
    reserved: list[str]
    directives: dict[str, Any]


@dataclass(slots=True)
class Node:
    """A match of a rule, with its parts, or of a token, whose `kind` is the token itself."""

    kind: str
    start: int
    end: int
    parts: list[Node]

    def all(self, *kinds: str) -> list[Node]:
        return [part for part in self.parts if part.kind in kinds]

    def find(self, *kinds: str) -> Node | None:
        for part in self.parts:
            if part.kind in kinds:
                return part
        return None


class Failure(NamedTuple):
    """The furthest place that any reading reached, and the tokens and phrases that fit there."""

    position: int
    expected: list[str]


_Match: TypeAlias = tuple[Node | None, int]  # and the start of the next token, or -1


@dataclass(slots=True)
class _Run:
    text: str
    levels: Levels[_Match]
    no_name_at: int
    furthest: int = 0
    expected: list[str] = field(default_factory=list)

    def miss(self, position: int, expected: str) -> int:
        if position > self.furthest:
            self.furthest, self.expected = position, [expected]
        elif position == self.furthest:
            self.expected.append(expected)
        return -1


# Given the start of a token, a step adds what it matches to the list and returns the start of the
# next token. If it fails, it returns -1 and leaves the list as it was.
_Step: TypeAlias = Callable[[_Run, int, list[Node]], int]


class Matcher:
    def __init__(self, grammar: Grammar) -> None:
        self._grammar = grammar
        space = "|".join(grammar.directives[d] for d in ("whitespace", "comments", "eol_comments"))
        self._space: Callable[[str, int], Any] = re.compile(f"(?:{space})*").match
        self._bodies: dict[str, _Step] = {}
        self._rules = {name: self._rule(name) for name in grammar.rules}
        self._bodies.update((name, self._step(term)) for name, term in grammar.rules.items())

    def __call__(
        self, source: Source, limits: Limits, no_name_at: int = -1, *, any_depth: bool = False
    ) -> Node | Failure:
        """Match a whole text. A word at `no_name_at` is treated as reserved."""
        run = _Run(source.text, Levels(source, limits), no_name_at)

        def match(name: str, at: int) -> _Match:
            found: list[Node] = []
            after = self._rules[name](run, at, found)
            return found[0] if found else None, after

        def whole() -> _Match:
            return match(next(iter(self._rules)), self._space(source.text, 0).end())

        node, _ = run.levels.inside_out(whole, match) if any_depth else whole()
        return node or Failure(run.furthest, list(dict.fromkeys(run.expected)))

    def _rule(self, name: str) -> _Step:
        bodies = self._bodies

        def step(run: _Run, at: int, found: list[Node]) -> int:
            parts: list[Node] = []
            if (after := bodies[name](run, at, parts)) >= 0:
                found.append(Node(name, at, parts[-1].end if parts else at, parts))
            return after

        rule: _Step = step
        if name in self._grammar.names:
            rule = _unreserved(rule, frozenset(self._grammar.reserved))
        if name in self._grammar.phrases:
            rule = _called(rule, self._grammar.phrases[name])
        return _level(rule, name) if name in LEVELS else rule

    def _step(self, term: Term) -> _Step:
        match term:
            case ["token", token]:
                keyword = rf"(?ai:{token})(?!\w)"
                return self._terminal(token, keyword if token.isalpha() else re.escape(token))
            case ["pattern", pattern]:
                return self._terminal("", pattern)
            case ["end"]:
                return lambda run, at, _: at if at == len(run.text) else run.miss(at, END)
            case ["call", name]:
                return self._rules[name]
        return _COMBINATORS[term[0]](*map(self._step, term[1:]))

    def _terminal(self, kind: str, pattern: str) -> _Step:
        match, space = re.compile(pattern).match, self._space

        def step(run: _Run, at: int, found: list[Node]) -> int:
            if matched := match(run.text, at):
                found.append(Node(kind, at, matched.end(), []))
                return int(space(run.text, matched.end()).end())
            return run.miss(at, kind) if kind else -1

        return step


def _unreserved(rule: _Step, reserved: frozenset[str]) -> _Step:
    def step(run: _Run, at: int, found: list[Node]) -> int:
        after = -1 if at == run.no_name_at else rule(run, at, found)
        word = run.text[at : found[-1].end] if after >= 0 else ""
        if word.isascii() and word.upper() in reserved:  # Python would make IN of a dotless ın
            found.pop()
            return -1
        return after

    return step


def _called(rule: _Step, phrase: str) -> _Step:
    """If the rule fails at its first token, the phrase is expected and not that token."""

    def step(run: _Run, at: int, found: list[Node]) -> int:
        known = len(run.expected) if run.furthest == at else 0
        if (after := rule(run, at, found)) >= 0:
            return after
        if run.furthest == at:
            del run.expected[known:]
        return run.miss(at, phrase)

    return step


def _level(rule: _Step, name: str) -> _Step:
    def step(run: _Run, at: int, found: list[Node]) -> int:
        levels = run.levels
        if (name, at) in levels.known:
            node, after = levels.known[name, at]
            found += [node] if node else []
            return after
        levels.enter(name, at)
        after = rule(run, at, found)
        levels.leave(after >= 0)
        if after >= 0 or run.furthest > at:  # else it failed at once
            levels.known[name, at] = found[-1] if after >= 0 else None, after
        return after

    return step


def _sequence(*steps: _Step) -> _Step:
    def step(run: _Run, at: int, found: list[Node]) -> int:
        count = len(found)
        for part in steps:
            at = part(run, at, found)
            if at < 0:
                del found[count:]
                break
        return at

    return step


def _choice(*steps: _Step) -> _Step:
    def step(run: _Run, at: int, found: list[Node]) -> int:
        for option in steps:
            if (after := option(run, at, found)) >= 0:
                return after
        return -1

    return step


def _optional(body: _Step) -> _Step:
    return lambda run, at, found: max(at, body(run, at, found))


def _many(body: _Step) -> _Step:
    def step(run: _Run, at: int, found: list[Node]) -> int:
        while (after := body(run, at, found)) > at:
            at = after
            checkpoint()
        return at

    return step


def _before(body: _Step) -> _Step:
    return lambda run, at, _: at if body(run, at, []) >= 0 else -1


def _not_before(body: _Step) -> _Step:
    def step(run: _Run, at: int, _: list[Node]) -> int:
        furthest, run.furthest = run.furthest, len(run.text) + 1  # nothing here is expected
        try:
            return at if body(run, at, []) < 0 else -1
        finally:
            run.furthest = furthest

    return step


_COMBINATORS: dict[str, Callable[..., _Step]] = {
    "group": lambda body: body,
    "sequence": _sequence,
    "choice": _choice,
    "optional": _optional,
    "many": _many,
    "some": lambda body: _sequence(body, _many(body)),
    "separated": lambda body, mark: _sequence(body, _many(_sequence(mark, body))),
    "before": _before,
    "not before": _not_before,
}
