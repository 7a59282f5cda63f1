"""The definition of parsing: TatSu's own engine, run on TatSu's model of the grammar.

TatSu makes every decision. Added here are the positions of what it matches, and the limits.
"""

from collections.abc import Callable, Iterator
from functools import cache
from typing import Any

from tatsu import grammars
from tatsu.ast import AST
from tatsu.exceptions import FailedParse
from tatsu.infos import MemoKey, RuleResult
from tatsu.parserconfig import ParserConfig

from spec_interp.model.deadline import checkpoint
from spec_interp.model.errors import Source
from spec_interp.model.limits import Limits
from spec_interp.syntax.parser.levels import LEVELS, Levels
from spec_interp.syntax.parser.loading import compiled
from spec_interp.syntax.parser.matching import Grammar, Node, Term


def match(source: Source, limits: Limits, *, any_depth: bool = False) -> Node | None:
    """The match of a whole text, as the matcher gives it, or None if TatSu refuses the text."""
    levels = Levels[RuleResult | None](source, limits)
    rules, config = _model()
    context = _Context(rules, config, levels)

    def whole() -> Node | None:
        try:
            found: Node = context.parse(source.text, start=rules[0].name)
        except FailedParse:
            return None
        return found

    return levels.inside_out(whole, context.level) if any_depth else whole()


@cache
def _model() -> tuple[list[Any], ParserConfig]:
    grammar = compiled()
    # Levels are remembered, which is enough. TatSu's own memory would only add to the time.
    settings = {**grammar.directives, "keywords": grammar.reserved, "memoization": False}
    return rules_of(grammar), ParserConfig.new(**settings)


def rules_of(grammar: Grammar) -> list[Any]:
    """TatSu's rules as it compiled them: the inverse of `loading.as_data`."""
    return [
        grammars.Rule(
            None,
            name,
            _expression(term),
            params=[grammar.phrases[name]] if name in grammar.phrases else None,
            kwparams=None,
            decorators=["name"] if name in grammar.names else None,
        )
        for name, term in grammar.rules.items()
    ]


def _expression(term: Term) -> Any:
    kind, *rest = term
    parts = [_expression(part) if isinstance(part, list) else part for part in rest]
    return _CLASSES[kind](*parts)


_CLASSES: dict[str, Callable[..., Any]] = {
    "token": grammars.Token,
    "pattern": grammars.Pattern,
    "call": grammars.RuleRef,
    "end": grammars.EOF,
    "group": grammars.Group,
    "sequence": lambda *parts: grammars.Sequence(AST(sequence=list(parts))),
    "choice": lambda *parts: grammars.Choice([grammars.Option(part) for part in parts]),
    "optional": grammars.Optional,
    "many": grammars.Closure,
    "some": grammars.PositiveClosure,
    "separated": lambda exp, sep: grammars.PositiveGather(AST(exp=exp, sep=sep)),
    "before": grammars.Lookahead,
    "not before": grammars.NegativeLookahead,
}


class _Context(grammars.ModelContext):  # type: ignore[misc]
    """The state of one parse. Its methods with an underscore override TatSu's."""

    def __init__(
        self, rules: list[Any], config: ParserConfig, levels: Levels[RuleResult | None]
    ) -> None:
        super().__init__(rules, config=config)
        self._levels = levels
        self._infos: dict[str, Any] = {}

    def _find_rule(self, name: str) -> Callable[[], Any]:
        rule = self.rules[name]
        return lambda: rule.parse(self)  # TatSu's `partial` would take machine stack at each rule

    def _token(self, token: str) -> None:
        self._next_token()
        start = self._pos
        super()._token(token)
        self._append_cst(Node(token, start, self._pos, []))

    def _pattern(self, pattern: str) -> None:
        start = self._pos
        super()._pattern(pattern)
        self._append_cst(Node("", start, self._pos, []))

    def _positive_gather(self, block: Any, sep: Any) -> Any:
        return self._positive_join(block, sep)  # the same, but it keeps the commas

    def _get_node(self, pos: int, ruleinfo: Any) -> Node:
        checkpoint()
        parts = list(_nodes(self.cst))
        return Node(ruleinfo.name, pos, parts[-1].end if parts else pos, parts)

    def _check_name(self, name: Node) -> None:
        word = self.tokenizer.text[name.start : name.end]
        if word.isascii():  # Python would make IN of a dotless ın
            super()._check_name(word)

    def _make_exception(self, item: Any, exclass: Any = FailedParse) -> Any:
        return exclass(self.tokenizer, (), item)  # a copy of the open rules takes quadratic time

    def _invoke_rule(self, ruleinfo: Any, key: Any) -> Any:
        if ruleinfo.name not in LEVELS:
            return super()._invoke_rule(ruleinfo, key)
        self._infos[ruleinfo.name], level = ruleinfo, (ruleinfo.name, key.pos)
        if level not in self._levels.known:
            self._levels.known[level] = self._attempt(ruleinfo, key)
        return self._levels.known[level] or self._fail()

    def _attempt(self, ruleinfo: Any, key: Any) -> RuleResult | None:
        self._levels.enter(ruleinfo.name, key.pos)
        try:
            result: RuleResult | None = super()._invoke_rule(ruleinfo, key)
        except FailedParse:
            result = None
        self._levels.leave(result is not None)
        return result

    def level(self, name: str, at: int) -> RuleResult | None:
        """Try one level by itself, whatever state an overflow of the stack has left."""
        self._initialize_caches()
        self._goto(at)
        return self._attempt(self._infos[name], MemoKey(at, self._infos[name], None))


def _nodes(cst: Any) -> Iterator[Node]:
    """Ours, among the texts and nested lists that TatSu collects."""
    if isinstance(cst, Node):
        yield cst
    elif isinstance(cst, list | tuple):
        for part in cst:
            yield from _nodes(part)
