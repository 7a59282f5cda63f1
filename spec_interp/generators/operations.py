"""The operators and functions that give each kind of value."""

from spec_interp.generators import expressions, patterns, walks
from spec_interp.generators.dice import Option
from spec_interp.generators.features.detection import CASTS
from spec_interp.generators.scope import Scope
from spec_interp.generators.vocabulary import OBJECTS, Kind
from spec_interp.syntax.signatures import TYPES

_COMPARATORS = ("=", "<>", "<>", "<>", "<", "<=", "<=", "<=", ">", ">=", ">=", ">=")
_MOMENTS = (("TIMESTAMP '2020-01-31T12:30:00'", "timestamps"), ("TIME '12:30:00'", "times"))


class _Operands:
    def __init__(self, s: Scope, depth: int) -> None:
        self.s = s
        self.depth = depth

    def of(self, kind: Kind) -> str:
        return expressions.expression(self.s, kind, self.depth)

    def tight(self, kind: Kind) -> str:
        return expressions.tight(self.of(kind))

    def call(self, names: str, *arguments: Kind | str) -> str:
        """A call of one of the functions."""
        name = self.s.operation(names.split())
        return f"{name}({', '.join(self.of(a) if isinstance(a, Kind) else a for a in arguments)})"

    def infix(self, *parts: Kind | str) -> str:
        words = [self.tight(part) if isinstance(part, Kind) else part for part in parts]
        return expressions.Loose(" ".join(words))

    def cast(self, kind: Kind, target: str) -> str:
        self.s.needing(target, "cast", CASTS[TYPES[target.lower()]])
        return f"CAST({self.of(kind)} AS {target})"

    def using(self, features: str, *parts: Kind | str) -> str:
        """An operation whose fixed parts have these features."""
        self.s.needing("", *features.split())
        return self.infix(*parts)

    def objects(self) -> list[Kind]:
        return [kind for kind in OBJECTS if self.s.readable(kind)]

    def an_object(self) -> Kind:
        return self.s.dice.pick(self.objects())

    def collection(self, kind: Kind, brackets: str) -> str:
        self.s.needing(brackets, "list-literals" if brackets == "[]" else "set-literals")
        return brackets[0] + ", ".join(self.s.dice.some(3, 70, lambda: self.of(kind))) + brackets[1]

    def index(self) -> str:
        places = ("0", "1", "1", "2", *["-1"] * self.s.may("negate"))
        return self.s.needing(f"[{self.s.dice.pick(places)}]", "indexing", "integers")


def giving(kind: Kind, s: Scope, depth: int) -> list[Option[str]]:
    o, f, dice = _Operands(s, depth), s.fragment, s.dice
    paths = bool(f.functions and s.readable(Kind.PATH))
    options: list[Option[str]] = []
    if kind is Kind.BOOLEAN:
        options = tests(s, depth)
    elif kind is Kind.NUMBER:
        options = _numbers(o)
    elif kind is Kind.STRING:
        options = _strings(o)
    elif kind is Kind.DATE:
        options = [(f.functions, lambda: f"CAST({o.cast(kind, _via(o, 'TIMESTAMP'))} AS DATE)")]
    elif kind in (Kind.NODE, Kind.EDGE):
        options = [(9 * paths, lambda: o.call(f"{kind.name.lower()}s", Kind.PATH) + o.index())]
    elif kind is not Kind.PATH:
        options = [
            (4, lambda: o.of(expressions.some_kind(s, kind))),
            (4 * f.collections, lambda: o.collection(kind, dice.pick(("{}", "[]")))),
            (2 * bool(f.collections and o.objects()), lambda: o.call("labels", o.an_object())),
            (9 * (paths and kind is Kind.ANY), lambda: o.call("nodes edges", Kind.PATH)),
            (f.temporals and f.mixed_kinds, lambda: _moment(o)),
        ]
    keys = [(of, k.name) for of in o.objects() for k in s.words.keys[of] if k.kind is kind]
    keys *= s.may("properties")
    return [
        *options,
        (f.collections and dice.chance(30), lambda: o.collection(kind, "[]") + o.index()),
        (2 * bool(keys and f.case), lambda: f"{o.tight((key := dice.pick(keys))[0])}.{key[1]}"),
    ]


def tests(s: Scope, depth: int) -> list[Option[str]]:
    o, f, dice = _Operands(s, depth), s.fragment, s.dice
    fields, truth = expressions.fields(s, Kind.LITERALS), Kind.BOOLEAN

    def against_data() -> str:
        field, key = dice.pick(fields)
        if (tells := walks.telling(s, Kind.LITERALS)) and dice.chance(70):
            field = dice.pick(tells)
            key = dict(fields)[field]
        return o.infix(field, s.operation(("=", "=", *_COMPARATORS)), dice.pick(key.values))

    def value_join() -> str:
        field, key = dice.pick(fields)
        others = [x for x, other in fields if other.name == key.name]
        others += s.readable(key.kind)
        operator = s.operation(("=", "=", "=", *_COMPARATORS[3:8], *["IN"] * 2 * f.collections))
        return o.infix(field, operator, dice.pick(others))

    def comparison() -> str:
        kind = walks.sortable(s, expressions.some_kind(s))
        other = expressions.some_kind(s) if dice.chance(10 * f.mixed_kinds) else kind
        return o.infix(kind, s.operation(("=", *_COMPARATORS)), other)

    def membership() -> str:
        kind, operator = expressions.some_kind(s), s.operation(("IN", "IN", "NOT IN", "SUBSET OF"))
        among = o.collection(kind, dice.pick(("[]", "{}"))) if dice.chance(40) else Kind.LITERALS
        return o.infix(kind, operator, among)

    def passes() -> str:
        kind, p = dice.pick((Kind.NODE, Kind.EDGE)), dice.pick(walks.paths(s))
        along = f"{kind.name.lower()}s"
        return o.using(f"{along}-of", kind, s.operation(("IN", "NOT IN")), f"{along}({p})")

    def identity() -> str:
        return o.using("objects", kind := o.an_object(), s.operation(("<>", "=")), kind)

    def label_test() -> str:
        return o.using("label-tests", o.tight(kind := o.an_object()) + patterns.labels(s, kind))

    def null_test() -> str:
        return o.infix(
            expressions.some_kind(s), s.operation(("IS NOT NULL", "IS NOT NULL", "IS NULL"))
        )

    def guarded() -> str:
        """It fails only if evaluated from left to right, or only if from right to left (V5)."""
        s.needing("", "divide", "greater", "not-equal", "and", "or", "integers")
        divisor = o.tight(Kind.NUMBER)
        guard, connective = dice.pick((("<>", " AND "), ("=", " OR ")))
        sides = [f"{divisor} {guard} 0", f"1 / {divisor} > 0"]
        return expressions.Loose(connective.join(sides[:: dice.pick((1, -1))]))

    return [
        (s.odds(6, ties=24) * bool(fields), against_data),
        (5 * (len(fields) > len({key.name for _, key in fields})), value_join),
        (8, comparison),
        (3 * bool(o.objects()), identity),
        (2 * bool(o.objects()), label_test),
        (2, null_test),
        (4, lambda: o.using("not", "NOT", truth)),
        (5, lambda: o.infix(truth, s.operation(("OR", "OR", "OR", "AND")), truth)),
        (3 * f.collections, membership),
        (6 * bool(f.collections and walks.paths(s)), passes),
        (f.functions, lambda: o.call("contains starts_with ends_with", Kind.STRING, Kind.STRING)),
        (f.functions, lambda: o.call("between", *[dice.pick(expressions.single_kinds(s))] * 3)),
        (f.functions, lambda: f"CAST({o.cast(truth, _via(o, 'BOOLEAN'))} AS BOOLEAN)"),
        (f.failures and f.arithmetic, guarded),
        (8 * s.reckless, lambda: o.using("divide greater", "1 /", Kind.NUMBER, "> 0")),
        (4 * s.reckless, lambda: o.using("multiply greater", Kind.LITERALS, "* 1 > 0")),
        *expressions.existence(s),
    ]


def _numbers(o: _Operands) -> list[Option[str]]:
    s, f, dice, number = o.s, o.s.fragment, o.s.dice, Kind.NUMBER
    fractions, paths = f.arithmetic and f.floats, f.functions and bool(s.readable(Kind.PATH))
    digits = ("1", "0", *["-1"] * s.may("negate"))
    return [
        (6 * f.arithmetic, lambda: o.infix(number, s.operation("+-*"), number)),
        (f.arithmetic, lambda: o.using("negate", "-" + o.tight(number))),
        (f.arithmetic, lambda: o.using("remainder", number, "%", dice.pick("23"))),
        (2 * fractions, lambda: o.infix(number, s.operation("/^"), dice.pick("23"))),
        (6 * s.reckless, lambda: o.infix(number, s.operation("/%^"), number)),
        (2 * f.functions, lambda: o.call("abs floor ceil round", number)),
        (f.functions, lambda: o.call("round", number, dice.pick(digits))),
        (f.functions and f.floats, lambda: o.call("sqrt", o.call("abs", number))),
        (f.functions, lambda: o.call("length", Kind.STRING)),
        (f.functions and f.collections, lambda: o.call("size length", expressions.some_kind(s))),
        (6 * paths, lambda: o.call("length cost", Kind.PATH)),
        (f.functions and f.temporals, lambda: o.call("year month day", Kind.DATE)),
        (f.functions, lambda: o.cast(dice.pick((number, Kind.BOOLEAN)), "INTEGER")),
        (f.functions and f.floats, lambda: f"CAST({o.cast(number, _via(o, 'INT'))} AS FLOAT)"),
        (s.reckless, lambda: o.cast(Kind.LITERALS, dice.pick(("INTEGER", "FLOAT", "DATE")))),
        (s.reckless, lambda: o.tight(Kind.LITERALS) + o.index()),
    ]


def _strings(o: _Operands) -> list[Option[str]]:
    s, f, dice, string = o.s, o.s.fragment, o.s.dice, Kind.STRING
    return [
        (2 * f.arithmetic, lambda: o.using("add", string, "+", string)),
        (f.arithmetic and f.mixed_kinds, lambda: o.using("add", Kind.NUMBER, "+", string)),
        (2 * f.functions, lambda: o.call("lower upper trim", string)),
        (f.functions, lambda: o.call("substring", string, dice.pick(("1", "0, 1", "1, 2")))),
        (f.functions, lambda: o.cast(dice.pick(expressions.single_kinds(s)), "STRING")),
        (
            bool(f.functions and f.objects and o.objects()),
            lambda: o.call("id", o.an_object()),
        ),
    ]


def _via(o: _Operands, target: str) -> str:
    """A type to cast through, on the way back."""
    return o.s.dice.pick((target, "STRING"))


def _moment(o: _Operands) -> str:
    s = o.s
    moment = s.needing(*s.dice.pick(_MOMENTS))
    casts = s.fragment.functions and s.may("cast", "times")
    return f"CAST({moment} AS TIME)" if s.dice.chance(40 * casts) else moment
