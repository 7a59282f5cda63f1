"""The literals 𝐕 (ruling V1), and their written forms."""

import math
import re
from datetime import UTC, date, datetime, time
from decimal import Decimal
from enum import Enum
from typing import TypeAlias

from spec_interp.model.rule import rule


class Truth(Enum):
    """⊥ and ⊤. Python's own booleans will not do: its sets and dicts merge True with 1."""

    FALSE = False
    TRUE = True

    def __bool__(self) -> bool:
        return self is TRUE


FALSE, TRUE = Truth.FALSE, Truth.TRUE

# Floats are finite and never -0.0. Times and timestamps carry no zone.
Literal: TypeAlias = Truth | int | float | str | date | time | datetime
Number: TypeAlias = int | float

TEMPORAL: dict[str, type[date] | type[time]] = {"date": date, "time": time, "timestamp": datetime}


def truth(holds: object) -> Truth:
    return TRUE if holds else FALSE


def finite(number: float) -> float:
    """The float as a literal. Raises ValueError for an infinity or NaN."""
    if not math.isfinite(number):
        raise ValueError(f"{number} is not a finite number")
    return number + 0.0


@rule("model.text")
def text(literal: Literal) -> str:
    """u = v ⇒ text(u) = text(v)

    Every literal can be written as text, and equal ones such as 1 and 1.0 are written alike.
    """
    match literal:
        case str():
            return literal
        case Truth():
            return "true" if literal else "false"
        case float() if not literal.is_integer():
            return repr(literal)
        case int() | float():
            return str(Decimal(int(literal)))  # str(int) refuses more than 4300 digits
        case _:
            return literal.isoformat()


def parse_integer(digits: str) -> int:
    """An integer of any length. Raises ValueError."""
    if not re.fullmatch(r"[+-]?[0-9]+", digits):
        raise ValueError(f"{digits!r} is not an integer")
    return int(Decimal(digits))


def parse_float(digits: str) -> float:
    """A decimal number with an optional exponent. Raises ValueError."""
    if not re.fullmatch(r"[+-]?([0-9]+(\.[0-9]*)?|\.[0-9]+)([eE][+-]?[0-9]+)?", digits):
        raise ValueError(f"{digits!r} is not a number")
    return finite(float(digits))


def parse_temporal(kind: str, written: str) -> date | time:
    """An ISO 8601 `date`, `time` or `timestamp`. Raises ValueError."""
    return without_zone(TEMPORAL[kind].fromisoformat(written))


def without_zone(moment: date | time) -> date | time:
    """A time or timestamp with an offset stands for the same instant in UTC."""
    if isinstance(moment, datetime) and moment.tzinfo:
        try:
            return moment.astimezone(UTC).replace(tzinfo=None)
        except OverflowError as error:
            raise ValueError(str(error)) from None
    if isinstance(moment, time) and moment.tzinfo:
        return datetime.combine(date(2000, 1, 1), moment).astimezone(UTC).time()
    return moment
