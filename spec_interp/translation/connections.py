"""Patterns that a graph language lacks, as patterns and conditions that it has."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import TypeVar

from spec_interp.syntax import core
from spec_interp.translation import logic
from spec_interp.translation.functions import ONE
from spec_interp.translation.layout import Layout, Names
from spec_interp.translation.plan import (
    Block,
    Element,
    Field,
    Hop,
    Labelled,
    Match,
    Subquery,
    Term,
    Walk,
)
from spec_interp.translation.types import Kind, Type, refuse

Link = TypeVar("Link", Hop, Walk)
_MOST_COPIES = 4  # when a bounded repetition is written out
_MOST_TESTS = 10_000  # combinations of nodes, for each of which an engine looks for a walk


@dataclass(frozen=True)
class Connections:
    layout: Layout
    names: Names
    matches: Callable[[core.Regex], bool]  # whether the language has a pattern for it

    def same(self, a: Element, b: Element) -> Term:
        x, y = (Field(node, self.layout.nodes.id, Type(Kind.NODE)) for node in (a, b))
        return logic.compare("=", x, y)

    def node(self, name: str) -> Element:
        return Element(self.names.numbered(name), Kind.NODE)

    def afford(self, nodes: int) -> None:
        if len(self.layout.graph.nodes) ** nodes > _MOST_TESTS:
            refuse(f"a path that is sought for more than {_MOST_TESTS:,} combinations of nodes")

    def directed(self, link: Link) -> tuple[Link, Term]:
        """The link between two new nodes, and that these are its ends one way or the other."""
        s, t, a, b = self.node("source"), self.node("target"), link.source, link.target
        ways = (logic.all_of([self.same(s, x), self.same(t, y)]) for x, y in ((a, b), (b, a)))
        return replace(link, source=s, target=t, directed=True), logic.any_of(ways)

    def connects(self, r: core.Regex, a: Element, b: Element, nodes: int = 2) -> Term:
        """A condition, so that a pair is kept once however many walks it has."""
        self.afford(nodes)
        if self.matches(r):
            walk = Walk(a, r, b, True, self.names.numbered("path"), ONE.type, None)
            found = _exists(Block((), (), (), (walk,), logic.TRUE))
            # Some searches never join a node to itself.
            star = isinstance(r, core.Repetition) and r.least == 0
            return logic.any_of([self.same(a, b), found]) if star else found
        match r:
            case core.NodeSymbol(label):
                return logic.all_of([self.same(a, b), logic.holds(Labelled(a, label))])
            case core.Alternation(parts):
                return logic.any_of(self.connects(part, a, b, nodes) for part in parts)
            case core.Concatenation(parts):
                via = tuple(self.node("via") for _ in parts[1:])
                ends = zip(parts, [a, *via], [*via, b], strict=True)
                tests = (self.connects(*each, nodes + len(via)) for each in ends)
                return _exists(Block(via, (), (), (), logic.all_of(tests)))
            case core.Repetition(_, _, 0):
                return self.same(a, b)
            case core.Repetition(body, least, int(most)) if most <= _MOST_COPIES:
                maybe = core.Alternation((core.Repetition(body, 0, 0), body))
                copies = (body,) * least + (maybe,) * (most - least)
                whole = core.Concatenation(copies) if copies[1:] else copies[0]
                return self.connects(whole, a, b, nodes)
        refuse("a repetition of something that the language cannot repeat")


def _exists(block: Block) -> Term:
    return Subquery(Match(block, (), logic.TRUE))
