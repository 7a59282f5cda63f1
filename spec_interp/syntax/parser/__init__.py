"""From text to the typed tree.

TatSu compiles grammar/gcore.ebnf (`loading`). Its engine runs the compiled rules over the text
(`engine`), or the matcher does so faster (`matching`), and `queries`, `patterns` and `expressions`
turn the match into a tree. `diagnostics`, `hints` and `habits` explain a failure.
"""

import re
from contextlib import suppress

from spec_interp.model.errors import GCoreError, Source, Span
from spec_interp.model.guard import guarded
from spec_interp.model.limits import Limits
from spec_interp.model.rule import rule
from spec_interp.model.stack import recursion_limit
from spec_interp.syntax import tree
from spec_interp.syntax.parser.loading import matcher
from spec_interp.syntax.parser.matching import Failure, Node
from spec_interp.syntax.parser.queries import QueryBuilder

__all__ = ["parse"]

_BUILDING_FRAMES = 20  # that the builder takes for a level of nesting


@rule("syntax.grammar")
def parse(
    text: str, name: str = "query", limits: Limits = Limits(), parser: str = "fast"
) -> tree.Script:
    """The tree of a script. `name` is what errors call the text. Raises only GCoreError."""
    if parser not in ("fast", "tatsu"):
        raise GCoreError("unsupported", f"the parsers are fast and tatsu, not {parser!r}")
    source = Source(text, name)
    limits.check("query_length", len(text))
    if surrogate := re.search("[\ud800-\udfff]", text):
        span, hint = Span(source, *surrogate.span()), "save the query as UTF-8"
        raise GCoreError("syntax", "this is not a Unicode character", span, hint)
    match = _by_tatsu if parser == "tatsu" else _by_matcher

    def read() -> tree.Script:
        with suppress(RecursionError):  # few queries are deep, so the others leave the limit alone
            found = match(source, limits, False)
            return QueryBuilder(source, limits, found).script(found)
        return guarded(read_deep, limits, deep=True)

    def read_deep() -> tree.Script:
        found = match(source, limits, True)
        with suppress(RecursionError):
            return QueryBuilder(source, limits, found).script(found)
        # The builder calls itself through no built-in, so its frames take no machine stack.
        with recursion_limit(_BUILDING_FRAMES * min(limits.nesting, len(text))):
            return QueryBuilder(source, limits, found).script(found)

    return guarded(read, limits)


def _by_matcher(source: Source, limits: Limits, any_depth: bool) -> Node:
    found = matcher()(source, limits, any_depth=any_depth)
    if isinstance(found, Failure):
        from spec_interp.syntax.parser.diagnostics import explain  # only needed now

        raise explain(source, found, lambda at: matcher()(source, limits, at, any_depth=any_depth))
    return found


def _by_tatsu(source: Source, limits: Limits, any_depth: bool) -> Node:
    from spec_interp.syntax.parser import engine  # importing TatSu is slow

    if found := engine.match(source, limits, any_depth=any_depth):
        return found
    _by_matcher(source, limits, any_depth)  # it knows what was expected, and raises that
    hint = "the two parsers should agree: please report this query"
    raise GCoreError("syntax", "TatSu refuses this query, and the fast parser does not", hint=hint)
