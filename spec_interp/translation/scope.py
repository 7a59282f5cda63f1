"""What a translation knows at some point of a query."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from itertools import islice

from spec_interp.model.values import Value
from spec_interp.syntax import core
from spec_interp.translation import logic
from spec_interp.translation.layout import Layout, Names
from spec_interp.translation.plan import Element, Field, Term, Variable, parts
from spec_interp.translation.types import OBJECTS, Kind, Type, refuse

_LARGEST = 2_000  # parts of a term; aliases are written out, and each can double the last


@dataclass(frozen=True)
class Scope:
    layout: Layout
    parameters: Mapping[str, Value]
    columns: tuple[str, ...] = ()  # of the table, if the query reads one and no graph
    names: Names = field(default_factory=Names)
    terms: Mapping[str, Term] = field(default_factory=dict)  # of G-CORE's variables
    lengths: set[str] = field(default_factory=set)  # the walks whose cost is their length
    # Each subquery is translated once, so that an item equals the key that it is grouped by.
    subqueries: dict[core.Expression, Term] = field(default_factory=dict)

    def term(self, variable: str) -> Term:
        return self.terms.get(variable, logic.NULL)

    def declare(self, variable: str, term: Term) -> "Scope":
        return replace(self, terms={**self.terms, variable: small(term)})

    def variable(self, name: str, type: Type) -> Variable:
        return Variable(self.names.numbered(name), type)

    def element(self, name: str, kind: Kind) -> Element:
        return Element(self.names.numbered(name.partition("#")[0] or kind.value), kind)

    def object(self, element: Element) -> Field:
        return Field(element, self.layout.sheet(element.kind).id, Type(element.kind))


def small(term: Term) -> Term:
    if next(islice(parts(term), _LARGEST, None), None):
        refuse(f"an expression of more than {_LARGEST:,} parts")
    return term


def element_of(term: Term) -> Element | None:
    """The variable, if the term is the very node or edge of one."""
    return term.element if isinstance(term, Field) and term.type.kind in OBJECTS else None
