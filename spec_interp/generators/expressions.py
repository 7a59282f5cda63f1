"""Expressions of a wanted kind. Unless the scope is reckless, they do not fail."""

from collections.abc import Callable
from functools import partial

from spec_interp.generators import operations, patterns, queries, selects, walks
from spec_interp.generators.dice import Lacking, Option
from spec_interp.generators.features.detection import OPERATIONS
from spec_interp.generators.scope import Scope
from spec_interp.generators.vocabulary import OBJECTS, Key, Kind, fits, kind_of

_CONSTANTS = {
    Kind.NUMBER: ("integers", ("1", "2", "0", "3")),
    Kind.STRING: ("strings", ("'a'", "'b'", "'ab'", "''", "'A'")),
    Kind.BOOLEAN: ("booleans", ("TRUE", "FALSE")),
    Kind.DATE: ("dates", ("DATE '2020-01-31'", "DATE '2000-06-15'")),
}
_FLOATS = ("1.0", "0.5", "2.0", "0.1")


class Loose(str):
    """An expression that needs parentheses to be an operand."""


def tight(text: str) -> str:
    return f"({text})" if isinstance(text, Loose) else text


def single_kinds(s: Scope) -> list[Kind]:
    """The kinds of single literals, the commoner ones twice."""
    kinds = [Kind.NUMBER, Kind.NUMBER] * (s.may("integers") or s.may("floats"))
    kinds += [Kind.STRING, Kind.STRING] * s.may("strings") + [Kind.BOOLEAN]
    return kinds + [Kind.DATE] * (s.fragment.temporals and s.may("dates"))


def some_kind(s: Scope, within: Kind = Kind.ANY) -> Kind:
    f = s.fragment
    kinds = single_kinds(s) + [Kind.LITERALS] * 2 * (f.collections or f.mixed_kinds)
    if f.objects and within is Kind.ANY and s.may("objects"):
        kinds += [kind for kind in OBJECTS if s.readable(kind)] * 2 + [Kind.ANY] * f.collections
        kinds += [Kind.EDGE, Kind.ANY, Kind.NUMBER] * 2 * bool(walks.paths(s))
    return s.dice.pick(kinds)


def condition(s: Scope) -> str:
    """Often a conjunction, since that is what a planner takes apart."""
    further = s.odds(15, ties=5, homes=5) * s.may("and")
    conjuncts = s.dice.several(3, further, lambda: s.dice.one_of(*operations.tests(s, 1)))
    return conjuncts[0] if len(conjuncts) == 1 else " AND ".join(map(tight, conjuncts))


def expression(s: Scope, kind: Kind, depth: int = 2) -> str:
    dice, f = s.dice, s.fragment
    if depth <= 0:
        return _leaf(s, kind)

    def alike() -> str:
        return expression(s, kind, depth - 1)

    def own() -> str:
        options = operations.giving(kind, s, depth - 1)
        return dice.one_of(*options) if any(weight for weight, _ in options) else alike()

    subqueries = (f.scalar_subqueries and s.nests) * s.odds(1, ties=2 if walks.paths(s) else 20)
    return dice.one_of(
        (4 if kind is Kind.BOOLEAN else s.odds(14, ties=50, homes=36), partial(_leaf, s, kind)),
        (10, own),
        (
            f.case and s.may("coalesce"),
            lambda: f"coalesce({', '.join(dice.several(3, 60, alike))})",
        ),
        (f.case and s.may("case"), lambda: _case(s, alike, depth - 1)),
        (subqueries, lambda: f"({selects.scalar(s.correlated(), kind)})"),
        (2 * s.reckless, lambda: expression(s, some_kind(s), depth - 1)),
        (s.reckless and f.floats and kind is Kind.NUMBER, lambda: "1e308"),
    )


def _case(s: Scope, result: Callable[[], str], depth: int) -> str:
    simple = s.dice.chance(35 * s.may("simple-case"))
    kind = some_kind(s) if simple else Kind.BOOLEAN
    subject = f" {expression(s, kind, depth)}" if simple else ""
    branches = s.dice.several(2, 30, lambda: f" WHEN {expression(s, kind, depth)} THEN {result()}")
    return f"CASE{subject}{''.join(branches)}{s.dice.maybe(70, lambda: f' ELSE {result()}')} END"


def _leaf(s: Scope, kind: Kind) -> str:
    dice, f = s.dice, s.fragment
    names, given = s.readable(kind), s.catalog.parameters.items() if f.parameters else ()
    parameters = [x for x, value in given if x.isalnum() and fits(kind_of([value]), kind)]
    properties = fields(s, kind)
    if kind not in OBJECTS and not s.may("objects"):
        names = [x for x in names if s.names[x].kind not in OBJECTS]
    return dice.one_of(
        (12 * bool(names), lambda: dice.pick(names)),
        (s.odds(12, ties=24) * bool(properties), lambda: dice.pick(properties)[0]),
        (1 if kind not in OBJECTS else not names, partial(constant, s, kind)),
        (bool(parameters), lambda: ("?" if (x := dice.pick(parameters)).isdigit() else "$") + x),
        ((1 if s.ties and kind in OBJECTS else 25) * bool(s.group), lambda: aggregate(s, kind)),
        *walks.readings(s, kind),
    )


def constant(s: Scope, kind: Kind) -> str:
    f = s.fragment
    if kind in OBJECTS or s.dice.chance(4 * (f.collections and s.may("null"))):
        return s.needing("NULL", "null")
    kind = kind if kind in _CONSTANTS else s.dice.pick(single_kinds(s))
    feature, spellings = _CONSTANTS[kind]
    spellings = spellings * s.may(feature) + _FLOATS * (f.floats and kind is Kind.NUMBER)
    if not spellings:
        raise Lacking
    return s.dice.pick(spellings)


def fields(s: Scope, kind: Kind) -> list[tuple[str, Key]]:
    """The properties of that kind that the variables in scope, or their walks, may have."""
    if not s.may("properties"):
        return []
    owners = [(x, s.words.keys[of]) for of in OBJECTS for x in s.readable(of)]
    if walks.paths(s):
        along = [(x, s.words.keys[of]) for of in OBJECTS for x in walks.steps(s, of)]
        owners = owners[:1] + along
    return [(f"{x}.{key.name}", key) for x, keys in owners for key in keys if fits(key.kind, kind)]


def field(s: Scope, kind: Kind) -> str:
    found = fields(s, kind)
    return s.dice.pick(found)[0] if found else ""


def aggregate(s: Scope, kind: Kind) -> str:
    dice, f, inside = s.dice, s.fragment, s.group or s

    def call(name: str, of: Kind) -> str:
        s.needing(name, OPERATIONS[name.lower()])
        of = walks.sortable(inside, of) if of is Kind.ANY else of
        distinct = (
            "DISTINCT " if dice.chance(25 * (f.distinct and s.may("distinct-aggregates"))) else ""
        )
        return f"{name}({distinct}{expression(inside, of, 1)})"

    numeric, several = fits(Kind.NUMBER, kind), f.collections and kind in (Kind.LITERALS, Kind.ANY)
    texts = f.collections and fits(Kind.STRING, kind)
    return dice.one_of(
        (s.odds(3, ties=1) * numeric, lambda: s.needing("COUNT(*)", "count-star")),
        (s.odds(2, ties=1) * numeric, lambda: call("COUNT", some_kind(inside))),
        (2 * numeric, lambda: call("SUM", Kind.NUMBER)),
        (numeric and f.floats, lambda: call("AVG", Kind.NUMBER)),
        (2, lambda: call(s.operation(("MIN", "MAX")), kind)),
        (s.odds(4, ties=10) * several, lambda: call("COLLECT", kind)),
        (texts, lambda: call("GROUP_CONCAT", dice.pick(single_kinds(s)))),
    )


def existence(s: Scope) -> list[Option[str]]:
    weight = s.fragment.exists and s.nests
    bare = weight and s.may("pattern-conditions")
    negated = bare and s.may("not")
    return [
        (s.odds(5, homes=50) * bare, lambda: Loose(patterns.condition(s))),
        (s.odds(2, homes=15) * negated, lambda: Loose(f"NOT {patterns.condition(s)}")),
        (5 * (weight and s.may("exists")), lambda: f"EXISTS ({queries.query(s.correlated())})"),
    ]
