"""Parsed queries."""

from collections.abc import Callable
from functools import cached_property
from typing import TypeVar

from spec_interp.api.catalog import Catalog
from spec_interp.model.errors import GCoreWarning, Warn, warn, without_frames
from spec_interp.model.guard import guarded
from spec_interp.model.limits import Limits
from spec_interp.syntax import core, tree
from spec_interp.syntax.desugar import desugar
from spec_interp.syntax.groups import doubled_groups
from spec_interp.syntax.parser import parse as parse_script
from spec_interp.syntax.printer import show
from spec_interp.syntax.scope import Schema
from spec_interp.syntax.slips import slips
from spec_interp.syntax.traverse import depth
from spec_interp.syntax.vocabulary import Usage, not_in_data, usage

T = TypeVar("T")
Desugared = tuple[core.Script, list[GCoreWarning]]

_SHALLOW = 30  # levels of a tree that fit on any caller's stack


class Query:
    """A parsed script, to be evaluated any number of times. `str()` is its canonical form."""

    def __init__(self, script: tree.Script) -> None:
        self._script = script
        self._deep = depth(script) > _SHALLOW
        self._last: tuple[tuple[Schema | None, Limits], Desugared] | None = None

    def __str__(self) -> str:
        return self._canonical

    def __repr__(self) -> str:
        return f"parse({str(self)!r})"

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Query) and str(self) == str(other)

    def __hash__(self) -> int:
        return hash(str(self))

    @cached_property
    def _canonical(self) -> str:
        return within(self, Limits(), lambda: show(self._script))

    @cached_property
    def _usage(self) -> Usage:
        return usage(self._script)

    @cached_property
    def _advice(self) -> list[GCoreWarning]:
        """That which needs no data."""
        return [*doubled_groups(self._script), *slips(self._script)]


@without_frames
def parse(
    text: str, *, name: str = "query", limits: Limits = Limits(), parser: str = "fast"
) -> Query:
    """Parse a script. `name` stands for the text in messages.

    `parser` is "fast" or "tatsu", which is the definition; both give the same tree.
    """
    return Query(parse_script(text, name, limits, parser))


@without_frames
def check(query: str | Query, *, limits: Limits = Limits(), on_warning: Warn = warn) -> None:
    """Apply the syntax and static rules, which need no data."""
    query = as_query(query, limits)
    for warning in (*desugared(query, None, limits)[1], *advice(query, None, limits)):
        on_warning(warning)


def as_query(query: str | Query, limits: Limits) -> Query:
    if not isinstance(query, str | Query):
        raise TypeError(f"a query is text or the result of parse(), not {type(query).__name__}")
    return query if isinstance(query, Query) else parse(query, limits=limits)


def tree_of(query: Query) -> tree.Script:
    return query._script


def advice(query: Query, catalog: Catalog | None, limits: Limits) -> list[GCoreWarning]:
    """The warnings that guess at what a valid query means. No conformance case speaks of them."""

    def guesses() -> list[GCoreWarning]:
        if catalog is None:
            return query._advice
        data = catalog.graphs, catalog.tables.values(), catalog.default
        return [*query._advice, *not_in_data(query._usage, *data)]

    return within(query, limits, guesses)


def desugared(query: Query, schema: Schema | None, limits: Limits) -> Desugared:
    """The core syntax and static warnings, kept for the next call with the same names."""
    last = query._last
    if last is None or last[0] != (schema, limits):
        result = within(query, limits, lambda: desugar(query._script, schema, limits))
        last = query._last = (schema, limits), result
    return last[1]


def within(query: Query, limits: Limits, work: Callable[[], T]) -> T:
    """`work()` under the limits, with the stack that the query's nesting needs."""
    return guarded(work, limits, deep=query._deep)
