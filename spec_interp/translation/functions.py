"""Operators, functions and aggregates, where another language can compute the same value.

An operand on which G-CORE fails must not make an engine fail, since AND, OR and CASE may hide
the failure (ruling V5). It gives null instead.
"""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from spec_interp.translation import logic
from spec_interp.translation.logic import FALSE, NULL, is_nothing, single, strict, widened
from spec_interp.translation.plan import Call, Constant, Term
from spec_interp.translation.types import (
    ANY_FLOAT,
    BOOLEAN,
    EXACT,
    NUMBERS,
    Kind,
    Type,
    either,
    integers,
    refuse,
)

ZERO, ONE = logic.constant(0), logic.constant(1)
LENGTHS = integers(2**31)  # of strings and sets


def of_kind(what: str, term: Term, *kinds: Kind) -> Term:
    if term.type.kind not in kinds:
        refuse(f"{what} of {term.type.kind}")
    return term


def _on_values(function: Callable[..., Term], empty: Term = NULL) -> Callable[..., Term]:
    """An empty operand gives `empty` (ruling V4)."""

    def applied(*operands: Term) -> Term:
        return empty if any(map(is_nothing, operands)) else function(*map(single, operands))

    return applied


def unrounded(type: Type) -> Type:
    if type.whole and type.size > EXACT:
        refuse("arithmetic on integers that may pass 2⁵³")
    return type


def as_float(what: str, term: Term) -> Term:
    return widened(of_kind(what, term, *NUMBERS), ANY_FLOAT)


def _arithmetic(symbol: str, a: Term, b: Term) -> Term:
    if symbol == "+" and Kind.STRING in (a.type.kind, b.type.kind):
        a, b = _text(a), _text(b)
        return strict("concatenate", either(a.type, b.type), a, b)
    x, y = (of_kind(f"`{symbol}`", operand, *NUMBERS).type for operand in (a, b))
    type = replace(either(x, y), size=x.size + y.size, whole=x.whole and y.whole)
    if symbol == "*":
        type = replace(type, size=x.size and y.size and x.size * y.size, grain=x.grain * y.grain)
    elif symbol == "%":
        type, b = replace(type, size=x.size), _divisor(b)
    return strict(symbol, unrounded(type), widened(a, type), widened(b, type))


def _divisor(term: Term) -> Term:
    if isinstance(term, Constant) and term.value != 0:
        return term
    return logic.choice(logic.compare("=", term, ZERO), NULL, term)


def _divide(a: Term, b: Term) -> Term:
    return strict("/", ANY_FLOAT, as_float("`/`", a), _divisor(as_float("`/`", b)))


def _power(a: Term, b: Term) -> Term:
    return strict("^", ANY_FLOAT, as_float("`^`", a), as_float("`^`", b))


def _same_size(name: str, x: Term) -> Term:
    return strict(name, of_kind(f"`{name}`", x, *NUMBERS).type, x)


def _to_whole(name: str, x: Term, *digits: Term) -> Term:
    if digits:
        refuse("`round` to a number of digits, which G-CORE does in decimal")
    if of_kind(f"`{name}`", x, *NUMBERS).type.kind is Kind.INTEGER:
        return x
    return strict(name, Type(Kind.FLOAT, size=x.type.size + 1, whole=True), x)


def _square_root(x: Term) -> Term:
    x = as_float("`sqrt`", x)
    return strict("sqrt", ANY_FLOAT, logic.choice(logic.compare("<", x, ZERO), NULL, x))


def _on_ascii(name: str, s: Term) -> Term:
    if not of_kind(f"`{name}`", s, Kind.STRING).type.plain:
        refuse(f"`{name}` beyond printable ASCII, where each engine has tables of its own")
    return strict(name, s.type, s)


def _substring(s: Term, *bounds: Term) -> Term:
    values = [b.value for b in bounds if isinstance(b, Constant)]
    naturals = [n for n in values if isinstance(n, int) and 0 <= n < 2**30]
    if len(naturals) < len(bounds):
        refuse("`substring` with bounds other than small natural constants")
    start, count = (*naturals, 2**30)[:2]
    type = of_kind("`substring`", s, Kind.STRING).type
    return strict("substring", type, s, logic.constant(start + 1), logic.constant(count))


def _string_test(name: str, *strings: Term) -> Term:
    return logic.holds(strict(name, BOOLEAN, *(of_kind(name, s, Kind.STRING) for s in strings)))


def _date_part(name: str, moment: Term) -> Term:
    return strict(name, integers(9999), of_kind(f"`{name}`", moment, Kind.DATE, Kind.TIMESTAMP))


def _text(term: Term) -> Term:
    if term.type.kind is Kind.BOOLEAN:
        return _by_truth(term, "true", "false")
    if of_kind("the text", term, Kind.STRING, Kind.INTEGER, Kind.DATE).type.kind is Kind.STRING:
        return term
    return strict("text", Type(Kind.STRING), term)


def _by_truth(term: Term, true: str | int, false: str | int) -> Term:
    known = logic.choice(logic.holds(term), logic.constant(true), logic.constant(false))
    return logic.choice(logic.absent(term), NULL, known)


def _cast(term: Term, target: Term) -> Term:
    assert isinstance(target, Constant)
    kind = Kind(target.value)
    if kind is Kind.STRING:
        return _text(term)
    if kind is Kind.FLOAT:
        return replace(wide := as_float("a CAST", term), type=replace(wide.type, whole=False))
    if kind is Kind.INTEGER and term.type.kind is Kind.FLOAT:
        negative = logic.compare("<", term, ZERO)
        return logic.choice(negative, _to_whole("ceil", term), _to_whole("floor", term))
    if kind is Kind.INTEGER and term.type.kind is Kind.BOOLEAN:
        return _by_truth(term, 1, 0)
    if {kind, term.type.kind} == {Kind.DATE, Kind.TIMESTAMP}:
        return strict(kind.value, Type(kind), term)
    return of_kind(f"a CAST to {kind.name}", term, kind)


def size(term: Term) -> Term:
    if term.type.several or term.type.listed:
        return logic.coalesce(strict("size", LENGTHS, term), ZERO)
    return logic.choice(logic.absent(term), ZERO, ONE)


def _length(term: Term) -> Term:
    if term.type.kind is not Kind.STRING or term.type.listed:
        return size(term)
    return logic.coalesce(strict("characters", LENGTHS, single(term)), size(term))


def _between(x: Term, low: Term, high: Term) -> Term:
    return logic.all_of([logic.compare("<=", low, x), logic.compare("<=", x, high)])


def _each(function: Callable[..., Term], *names: str, empty: Term = NULL) -> dict[str, "Function"]:
    return {name: _on_values(partial(function, name), empty) for name in names}


Function = Callable[..., Term]
FUNCTIONS: dict[str, Function] = {
    "NOT": lambda a: logic.negation(logic.holds(a)),
    "IS NULL": logic.absent,
    "=": logic.equal,
    **{symbol: partial(logic.compare, symbol) for symbol in ("<", "<=", ">", ">=")},
    "IN": logic.member,
    "SUBSET": logic.subset,
    "between": _between,
    "size": size,
    "length": _length,
    "/": _on_values(_divide),
    "^": _on_values(_power),
    "NEGATE": _on_values(partial(_same_size, "negate")),
    "sqrt": _on_values(_square_root),
    "substring": _on_values(_substring),
    "CAST": _on_values(_cast),
    **_each(_arithmetic, "+", "-", "*", "%"),
    **_each(_same_size, "abs"),
    **_each(_to_whole, "floor", "ceil", "round"),
    **_each(_on_ascii, "lower", "upper", "trim"),
    **_each(_string_test, "contains", "starts_with", "ends_with", empty=FALSE),
    **_each(_date_part, "year", "month", "day"),
}


def aggregate_type(function: str, operand: Type, most: int) -> Type:
    """The type of an aggregate over at most so many single values."""
    match function:
        case "count":
            return integers(most)
        case "min" | "max":
            return replace(operand, optional=True)
        case "collect":
            return replace(operand, optional=False, listed=True, collected=True)
        case "sum" | "avg" if operand.kind in NUMBERS:
            if not operand.adds_exactly(most):
                refuse(f"{function.upper()} of numbers that floats may not add up exactly")
            total = replace(operand, size=operand.size * most)
            return replace(total if function == "sum" else ANY_FLOAT, optional=True)
    refuse(f"{function.upper()} of {operand.kind}")


def without_negative_zero(term: Term) -> Term:
    """G-CORE has one zero, but an engine may keep -0.0 apart when it groups or sorts."""
    if term.type.kind is Kind.FLOAT and isinstance(term, Call) and not term.type.several:
        return strict("+", term.type, term, logic.constant(0.0))
    return term
