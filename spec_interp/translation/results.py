"""Reading an engine's rows as G-CORE values."""

import json
from collections.abc import Iterable, Sequence
from decimal import Decimal

from spec_interp.model import literals
from spec_interp.model.values import EMPTY, Edge, Node, Value, set_of
from spec_interp.translation.types import Kind, Type

_TRUTHS = {"true": True, "1": True, "false": False, "0": False}


def read_rows(rows: Iterable[Sequence[object]], types: Sequence[Type]) -> list[tuple[Value, ...]]:
    """The first cells of each row. Raises ValueError if one is not of its column's type."""
    return [
        tuple(_cell(cell, type) for cell, type in zip(row[: len(types)], types, strict=True))
        for row in rows
    ]


def _cell(cell: object, type: Type) -> Value:
    if cell is None:
        return EMPTY
    if not (type.several or type.listed):
        return _single(cell, type.kind)
    items = json.loads(cell) if isinstance(cell, str) else cell
    if not isinstance(items, list):
        raise ValueError(f"{cell!r} is not a list")
    members = tuple(_single(item, type.kind) for item in items)
    return members if type.listed else set_of(members)


def _single(cell: object, kind: Kind) -> Value:
    """Engines give Python's values or their text, so the text is what all have in common."""
    text = str(cell)
    match kind:
        case Kind.BOOLEAN if text.lower() in _TRUTHS:
            return literals.truth(_TRUTHS[text.lower()])
        case Kind.INTEGER | Kind.FLOAT:
            number = literals.parse_float(text)
            whole = kind is Kind.INTEGER and number.is_integer()
            return int(Decimal(text)) if whole else number
        case Kind.DATE | Kind.TIME | Kind.TIMESTAMP:
            return literals.parse_temporal(kind.value, text)
        case Kind.STRING if isinstance(cell, str):
            return cell
        case Kind.NODE | Kind.EDGE if isinstance(cell, str):
            return Node(cell) if kind is Kind.NODE else Edge(cell)
    raise ValueError(f"{cell!r} is not {kind}")
