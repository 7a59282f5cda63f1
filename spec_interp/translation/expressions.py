"""Expressions, from the core syntax to terms."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial, reduce

from spec_interp.model.errors import GCoreError
from spec_interp.model.values import Value, ordered
from spec_interp.syntax import core
from spec_interp.translation import logic, matches, readings
from spec_interp.translation.functions import FUNCTIONS
from spec_interp.translation.layout import Column, Sheet
from spec_interp.translation.logic import NULL, all_of, any_of, holds
from spec_interp.translation.plan import Call, Element, Field, Labelled, Reading, Term
from spec_interp.translation.scope import Scope, element_of, small
from spec_interp.translation.types import OBJECTS, Kind, refuse


def term(xi: core.Expression, scope: Scope) -> Term:
    try:
        return small(_term(xi, scope))
    except GCoreError as error:
        raise error.at(xi.span) from None


def condition(xi: core.Expression | None, scope: Scope) -> Term:
    return holds(term(xi, scope)) if xi else logic.TRUE


def _term(xi: core.Expression, scope: Scope) -> Term:
    each = partial(term, scope=scope)
    match xi:
        case core.Constant(value):
            return _constant(value, scope)
        case core.Parameter(name):
            return _constant(scope.parameters[name], scope)
        case core.Variable(name):
            return scope.term(name)
        case core.Property(subject, key):
            return property_of(each(subject), key, scope)
        case core.HasLabels(subject, labels):
            return has_labels(each(subject), labels)
        case core.Connective(operator, operands):
            return (all_of if operator == "AND" else any_of)(holds(each(o)) for o in operands)
        case core.Coalesce(operands):
            return reduce(logic.coalesce, map(each, operands))
        case core.Case(subject, branches, otherwise):
            test = partial(logic.equal, each(subject)) if subject else holds
            pairs = [(test(each(when)), each(then)) for when, then in branches]
            result = each(otherwise)
            for when, then in reversed(pairs):
                result = logic.choice(when, then, result)
            return result
        case core.Exists() | core.Scalar():
            if xi not in scope.subqueries:
                scope.subqueries[xi] = matches.subquery(xi, scope)
            return scope.subqueries[xi]
        case core.Apply("IN", (a, b)) if written := _collection(b, scope):
            among = logic.member if written[0] == "SET" else partial(logic.compare, "=")
            return any_of(among(each(a), part) for part in written[1])
        case core.Apply("SUBSET", (a, b)) if (written := _collection(a, scope)) and (
            written[0] == "SET"
        ):
            return all_of(logic.subset(part, each(b)) for part in written[1])
        case core.Apply(function, operands):
            return _apply(function, [each(operand) for operand in operands], scope)


def _constant(value: Value, scope: Scope) -> Term:
    constant = logic.constant(value)
    if scope.layout.held(constant.type).several:
        refuse("a set as a parameter, except after IN")
    return constant


def _collection(xi: core.Expression, scope: Scope) -> tuple[str, list[Term]] | None:
    """LIST or SET, and the parts of a collection that the query or a parameter spells out."""
    match xi:
        case core.Apply("LIST" | "SET" as kind, operands):
            return kind, [term(operand, scope) for operand in operands]
        case core.Parameter(name) if isinstance(given := scope.parameters[name], tuple):
            return "LIST", [_constant(value, scope) for value in given]
        case core.Parameter(name):
            return "SET", [_constant(value, scope) for value in ordered(scope.parameters[name])]
    return None


def _apply(function: str, operands: list[Term], scope: Scope) -> Term:
    match function, operands:
        case "id", [o]:
            return _read(o, partial(_field, lambda sheet: sheet.id, scope))
        case "labels", [o]:
            return _read(o, partial(_field, lambda sheet: sheet.labels, scope))
        case "cost" | "length" | "nodes" | "edges", [Reading() as p] if p.type.kind is Kind.PATH:
            return readings.of_path(function, p, scope)
        case "[]", [Reading() as along, index] if along.type.listed:
            return readings.at(along, index, scope)
        case "size" | "length", [Reading() as along] if along.type.listed:
            return readings.size(along, scope)
        case "IN", [o, Reading() as along] if along.type.listed:
            return readings.among(o, along)
    if function not in FUNCTIONS:
        spelled = {"LIST": "a list", "SET": "a set", "[]": "an index into a list"}
        refuse(spelled.get(function, f"`{function}`") + " here")
    return FUNCTIONS[function](*operands)


def property_of(o: Term, key: str, scope: Scope) -> Term:
    return _read(o, partial(_field, lambda sheet: sheet.column(key), scope))


def has_labels(o: Term, labels: core.Labels) -> Term:
    def test(bound: Field) -> Term:
        tests = (any_of(holds(Labelled(bound.element, x)) for x in sorted(xs)) for xs in labels)
        return all_of([logic.present(bound), *tests])

    return holds(_read(o, test))


def _field(choose: Callable[[Sheet], Column | None], scope: Scope, o: Field) -> Term:
    if column := choose(scope.layout.sheet(o.element.kind)):
        optional = column.type.optional or o.type.optional
        return Field(o.element, column, replace(column.type, optional=optional))
    return NULL


def _read(o: Term, read: Callable[[Field], Term]) -> Term:
    """Only a variable's labels and properties are at hand, so a choice of objects is made last."""
    match o:
        case _ if logic.is_nothing(o) or o == replace(NULL, type=o.type):
            return NULL
        case Field() if element_of(o):
            return read(o)
        case Reading(column=Column() as column) if o.type.kind in OBJECTS:
            found = read(Field(Element(o.name, o.type.kind), column, o.type))
            if isinstance(found, Field):
                return replace(o, column=found.column, type=found.type)
            return found if found == NULL else refuse("a test for a label along a path")
        case Call("if", (when, then, otherwise)):
            return logic.choice(when, _read(then, read), _read(otherwise, read))
        case Call("coalesce", (first, second)):
            return logic.choice(logic.absent(first), _read(second, read), _read(first, read))
    refuse("reading from something other than a matched node or edge")
