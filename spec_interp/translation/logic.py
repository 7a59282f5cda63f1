"""G-CORE's two-valued logic and its sets, in terms that may be null (rulings V2 and V3)."""

from collections.abc import Iterable
from dataclasses import replace

from spec_interp.model import literals
from spec_interp.model.values import EMPTY, Value
from spec_interp.translation.plan import Call, Constant, Term
from spec_interp.translation.types import (
    BOOLEAN,
    Kind,
    Type,
    comparable,
    either,
    refuse,
    type_of,
)


def constant(value: Value) -> Constant:
    return Constant(value, type_of(value))


TRUE, FALSE, NULL = constant(literals.TRUE), constant(literals.FALSE), constant(EMPTY)


def strict(operation: str, type: Type, *operands: Term) -> Call:
    """An operation that is null if an operand is."""
    optional = any(operand.type.optional for operand in operands)
    return Call(operation, operands, replace(type, optional=optional))


def is_nothing(term: Term) -> bool:
    return term.type.kind is Kind.NOTHING


def usable(term: Term) -> Term:
    if term.type.kind is Kind.PATH:
        refuse("a comparison or other computation on a path")
    if term.type.listed:
        refuse("a computation on a list")
    return term


def single(term: Term) -> Term:
    """The one member of a set; null if it has several, where G-CORE fails or says false."""
    if not usable(term).type.several:
        return term
    return Call("only", (term,), replace(term.type, several=False, optional=True))


def holds(term: Term) -> Term:
    """A value as a condition, which is never null."""
    term = single(term)
    if is_nothing(term):
        return FALSE
    if term.type.kind is not Kind.BOOLEAN:
        refuse(f"{term.type.kind} as a condition")
    return Call("holds", (term,), BOOLEAN) if term.type.optional else term


def negation(condition: Term) -> Term:
    match condition:
        case Constant():
            return FALSE if condition == TRUE else TRUE
        case Call("absent" | "present" as operation, operands):
            return Call("present" if operation == "absent" else "absent", operands, BOOLEAN)
    return Call("not", (condition,), BOOLEAN)


def all_of(conditions: Iterable[Term]) -> Term:
    return _connective("and", conditions, TRUE, FALSE)


def any_of(conditions: Iterable[Term]) -> Term:
    return _connective("or", conditions, FALSE, TRUE)


def _connective(operation: str, conditions: Iterable[Term], neutral: Term, deciding: Term) -> Term:
    operands = [part for each in conditions for part in split(operation, each) if part != neutral]
    if deciding in operands:
        return deciding
    if len(operands) < 2:
        return operands[0] if operands else neutral
    return Call(operation, tuple(operands), BOOLEAN)


def split(operation: str, term: Term) -> tuple[Term, ...]:
    return term.operands if isinstance(term, Call) and term.operation == operation else (term,)


def conjuncts(condition: Term) -> list[Term]:
    """The parts of a filter. It drops null as it drops false, so they may be null again."""
    return [split("holds", part)[0] for part in split("and", condition) if part != TRUE]


def absent(term: Term) -> Term:
    if is_nothing(term):
        return TRUE
    return Call("absent", (term,), BOOLEAN) if term.type.optional else FALSE


def present(term: Term) -> Term:
    return negation(absent(term))


def widened(term: Term, type: Type) -> Term:
    """The term with the kind of `type`: a typed null, or a float for an integer."""
    if is_nothing(term):
        return Constant(EMPTY, type)
    if term.type.kind is not Kind.INTEGER or type.kind is not Kind.FLOAT:
        return term
    wider = replace(term.type, kind=Kind.FLOAT)
    if isinstance(term, Constant) and isinstance(term.value, int):
        return Constant(float(term.value), wider)
    return Call("float", (term,), wider)


def choice(condition: Term, then: Term, otherwise: Term) -> Term:
    if isinstance(condition, Constant):
        return then if condition == TRUE else otherwise
    if is_nothing(then) and is_nothing(otherwise):
        return NULL
    type = _alike(then, otherwise)
    return Call("if", (condition, widened(then, type), widened(otherwise, type)), type)


def coalesce(first: Term, second: Term) -> Term:
    if is_nothing(first):
        return second
    if is_nothing(second) or not first.type.optional:
        return first
    type = replace(_alike(first, second), optional=second.type.optional)
    return Call("coalesce", (widened(first, type), widened(second, type)), type)


def _alike(a: Term, b: Term) -> Type:
    type = either(usable(a).type, usable(b).type)
    if type.several:
        refuse("a choice between values of which one may have several members")
    return type


def compare(relation: str, a: Term, b: Term) -> Term:
    """False unless both are single values of one kind."""
    a, b = single(a), single(b)
    if is_nothing(a) or not comparable(a.type, b.type):
        return FALSE
    return holds(strict(relation, BOOLEAN, a, b))


def equal(a: Term, b: Term) -> Term:
    """Both sides are sets, so two absent values are equal."""
    neither = all_of([absent(usable(a)), absent(usable(b))])
    if a.type.several and b.type.several and comparable(a.type, b.type):
        if a.type.kind is not b.type.kind:
            refuse("a comparison of a set of integers with a set of floats")
        return any_of([neither, holds(strict("=", BOOLEAN, a, b))])
    return any_of([neither, compare("=", a, b)])


def member(a: Term, b: Term) -> Term:
    a = single(a)
    if not usable(b).type.several or not comparable(a.type, b.type):
        return compare("=", a, b)
    if a.type.kind is Kind.FLOAT and b.type.kind is Kind.INTEGER:
        refuse("a search for a float in a set of integers")
    return holds(strict("member", BOOLEAN, widened(a, b.type), b))


def subset(a: Term, b: Term) -> Term:
    if not (a.type.several and b.type.several and comparable(a.type, b.type)):
        return any_of([absent(a), member(a, b)])
    if a.type.kind is not b.type.kind:
        refuse("a comparison of a set of integers with a set of floats")
    return any_of([absent(a), holds(strict("subset", BOOLEAN, a, b))])
