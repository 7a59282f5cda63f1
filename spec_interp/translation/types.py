"""Static types. G-CORE has none, but the other languages need one kind for each expression."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace
from datetime import date, datetime, time
from enum import Enum
from functools import reduce
from typing import NoReturn

from spec_interp.model.errors import GCoreError
from spec_interp.model.literals import Truth
from spec_interp.model.values import EMPTY, Value, members

EXACT = 2**53  # up to here, an integer is the same number in 64 bits of either kind
LAST_CHARACTER = "\U0010ffff"


def refuse(what: str) -> NoReturn:
    raise GCoreError("unsupported", f"cannot translate {what}")


class Kind(Enum):
    NOTHING = "nothing"  # always the empty set
    BOOLEAN = "boolean"
    INTEGER = "integer"
    FLOAT = "float"
    STRING = "string"
    DATE = "date"
    TIME = "time"
    TIMESTAMP = "timestamp"
    NODE = "node"  # an object is held as its identifier
    EDGE = "edge"
    PATH = "path"

    def __str__(self) -> str:
        return f"{'an' if self.value[0] in 'ie' else 'a'} {self.value}"


NUMBERS = (Kind.INTEGER, Kind.FLOAT)
OBJECTS = (Kind.NODE, Kind.EDGE)
_KINDS = {Truth: Kind.BOOLEAN, date: Kind.DATE, time: Kind.TIME, datetime: Kind.TIMESTAMP}


@dataclass(frozen=True)
class Type:
    """What is known of every value that an expression can have."""

    kind: Kind
    optional: bool = False  # may be the empty set, which is held as null
    several: bool = False  # may have several members; held as a sorted list
    listed: bool = False  # is a list, made by COLLECT or of what is along a walk
    collected: bool = False  # is a list in value order
    size: float = 0  # no number has a greater magnitude
    grain: float = 1  # every number is a multiple of this power of two; 0 if there is none
    whole: bool = False  # may be an integer, which G-CORE never rounds, even if held as a float
    plain: bool = True  # strings are printable ASCII, on whose case and spaces all agree
    simple: bool = True  # no two code points of a string make one character on the screen

    def adds_exactly(self, count: int) -> bool:
        """Whether floats add up this many values without rounding, in whatever order."""
        return self.size * count <= EXACT * self.grain


NOTHING = Type(Kind.NOTHING, optional=True)
BOOLEAN = Type(Kind.BOOLEAN)
ANY_FLOAT = Type(Kind.FLOAT, size=math.inf, grain=0)


def integers(size: float) -> Type:
    return Type(Kind.INTEGER, size=size, whole=True)


def comparable(a: Type, b: Type) -> bool:
    return a.kind is b.kind or (a.kind in NUMBERS and b.kind in NUMBERS)


def either(a: Type, b: Type) -> Type:
    """The type of a value that is of one or the other."""
    if Kind.NOTHING in (a.kind, b.kind):
        return replace(b if a.kind is Kind.NOTHING else a, optional=True)
    if not comparable(a, b):
        kinds = " or ".join(sorted([a.kind.value, b.kind.value]))
        refuse(f"a value of more than one kind ({kinds})")
    return Type(
        a.kind if a.kind is b.kind else Kind.FLOAT,
        optional=a.optional or b.optional,
        several=a.several or b.several,
        size=max(a.size, b.size),
        grain=min(a.grain, b.grain),
        whole=a.whole or b.whole,
        plain=a.plain and b.plain,
        simple=a.simple and b.simple,
    )


def type_of(value: Value) -> Type:
    match value:
        case frozenset() if value == EMPTY:
            return NOTHING
        case frozenset():
            return replace(common(members(value)), several=True)
        case int():
            if abs(value) > EXACT:
                refuse("an integer beyond 2⁵³")
            return integers(abs(value))
        case float():
            return Type(Kind.FLOAT, size=abs(value), grain=1 / value.as_integer_ratio()[1])
        case str():
            if any(c in ("\0", LAST_CHARACTER) or "\ud800" <= c <= "\udfff" for c in value):
                refuse("a string that holds U+0000, U+10FFFF or a surrogate")
            simple = "\r" not in value and max(value, default="") < "\u0300"
            return Type(Kind.STRING, plain=value.isascii() and value.isprintable(), simple=simple)
    if type(value) not in _KINDS:
        refuse("a list or an object as a constant or a cell")
    return Type(_KINDS[type(value)])


def common(values: Iterable[Value]) -> Type:
    """The type of all these values. Sorted, so that a refusal names the same kinds on every run."""
    types = sorted(set(map(type_of, values)), key=lambda each: each.kind.value)
    return reduce(either, types) if types else NOTHING
