"""A query as the other languages can say it: typed, with null for the empty set.

All that G-CORE does differently from them is spelled out here, so a writer only chooses words.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal, TypeAlias

from spec_interp.model.values import Value
from spec_interp.syntax import core
from spec_interp.translation.layout import Column
from spec_interp.translation.types import BOOLEAN, Kind, Type

_TRUE_OR_NULL = Type(Kind.BOOLEAN, optional=True)


class Part:
    """Any piece of a plan."""


@dataclass(frozen=True)
class Element(Part):
    """A variable for a node or an edge. No two in a plan have one name."""

    name: str
    kind: Kind


# Terms


@dataclass(frozen=True)
class Constant(Part):
    value: Value
    type: Type


@dataclass(frozen=True)
class Variable(Part):
    """An unrolled member, a group's key or an aggregate's value."""

    name: str
    type: Type


@dataclass(frozen=True)
class Reading(Variable):
    """Something of the walk of this name. The path itself is held as its cost.

    Of nodes or edges it is the list of their identifiers, or the `column` of the one at `index`.
    """

    what: Literal["cost", "length", "nodes", "edges"] = "cost"
    index: int | None = None
    column: Column | None = None


@dataclass(frozen=True)
class Field(Part):
    element: Element
    column: Column
    type: Type


@dataclass(frozen=True)
class Labelled(Part):
    """Null or false where the element lacks the label; anything, where it is unbound."""

    element: Element
    label: str
    type: Type = _TRUE_OR_NULL


@dataclass(frozen=True)
class Call(Part):
    """An operation of the writers' tables. Most give null if an operand is null."""

    operation: str
    operands: tuple[Term, ...]
    type: Type


@dataclass(frozen=True)
class Subquery(Part):
    """Whether there is a match or, if the type is numeric, how many there are."""

    match: Match
    type: Type = BOOLEAN


Term: TypeAlias = Constant | Variable | Field | Labelled | Call | Subquery


# Patterns


@dataclass(frozen=True)
class Hop(Part):
    source: Element
    edge: Element
    target: Element
    directed: bool
    labels: core.Labels


@dataclass(frozen=True)
class Unroll(Part):
    """`member` is each member of `field` in turn."""

    field: Field
    member: Variable


@dataclass(frozen=True)
class Segments(Part):
    """A PATH view."""

    block: Block
    start: Element
    end: Element
    cost: Term
    along: tuple[Element, ...] | None  # its nodes and edges in turn, unless it has a path in it


@dataclass(frozen=True)
class Walk(Part):
    """A binding for each of the k cheapest walks between two nodes; for any, if k is None.

    Unless it is `directed`, a pair of different nodes has those of each direction.
    """

    source: Element
    regex: core.Regex
    target: Element
    directed: bool
    name: str
    cost: Type
    k: int | None = 1
    views: tuple[tuple[core.PathView, Segments], ...] = ()


@dataclass(frozen=True)
class Block(Part):
    """`nodes` are those that it introduces. Every edge, member and walk is new."""

    nodes: tuple[Element, ...]
    hops: tuple[Hop, ...]
    unrolls: tuple[Unroll, ...]
    walks: tuple[Walk, ...]
    condition: Term

    @property
    def elements(self) -> tuple[Element, ...]:
        return *self.nodes, *(hop.edge for hop in self.hops)

    @property
    def links(self) -> tuple[Hop | Walk, ...]:
        return *self.hops, *self.walks


@dataclass(frozen=True)
class Match(Part):
    block: Block
    optionals: tuple[Block, ...]
    filter: Term


# Results


@dataclass(frozen=True)
class Aggregate(Part):
    """It skips nulls. Over nothing, a count is 0, a list empty, and the rest null."""

    variable: Variable
    function: str
    operand: Term | None
    distinct: bool


@dataclass(frozen=True)
class Named(Part):
    variable: Variable
    term: Term


@dataclass(frozen=True)
class Grouping(Part):
    """After it, terms read only its variables. With no keys there is exactly one group."""

    keys: tuple[Named, ...]
    aggregates: tuple[Aggregate, ...]


@dataclass(frozen=True)
class Plan(Part):
    match: Match
    grouping: Grouping | None
    having: Term
    columns: tuple[Named, ...]  # the query's, then those that only serve to sort
    distinct: bool = False
    order: tuple[tuple[Variable, bool], ...] = ()  # null is greatest; True is descending
    offset: int = 0
    limit: int | None = None


def parts(*roots: object) -> Iterator[Part]:
    """Every piece, in preorder."""
    pending = list(reversed(roots))
    while pending:
        match part := pending.pop():
            case tuple():
                pending += reversed(part)
            case Part():
                yield part
                pending += reversed(vars(part).values())


def free(*roots: object) -> list[Element | Variable]:
    """The variables that these pieces read and do not bind."""
    inside = list(parts(*roots))
    local: set[str] = set()
    for block in (part for part in inside if isinstance(part, Block)):
        local |= {element.name for element in block.elements}
        local |= {u.member.name for u in block.unrolls} | {walk.name for walk in block.walks}
    return [p for p in inside if isinstance(p, Element | Variable) and p.name not in local]
