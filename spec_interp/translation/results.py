"""Reading an engine's rows as G-CORE values."""

import json
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from decimal import Decimal

from spec_interp.model import literals
from spec_interp.model.values import EMPTY, Edge, Node, Path, Record, Value, order_key, set_of
from spec_interp.translation.types import Kind, Type

_TRUTHS = {"true": True, "1": True, "false": False, "0": False}


def read_rows(rows: Iterable[Sequence[object]], types: Sequence[Type]) -> list[tuple[Value, ...]]:
    """The first cells of each row. Raises ValueError if one is not of its column's type."""
    return [tuple(_row(zip(row[: len(types)], types, strict=True))) for row in rows]


def _row(cells: Iterator[tuple[object, Type]]) -> Iterator[Value]:
    """A path takes two cells: the list of its nodes, and that of its edges."""
    for cell, type in cells:
        if type.kind is Kind.PATH:
            yield _path(_cell(cell, replace(type, kind=Kind.NODE)), _cell(*next(cells)))
        else:
            yield _cell(cell, type)


def _path(nodes: Value, edges: Value) -> Value:
    if nodes == edges == EMPTY:
        return EMPTY
    if not (isinstance(nodes, tuple) and isinstance(edges, tuple) and len(nodes) == len(edges) + 1):
        raise ValueError(f"{nodes!r} and {edges!r} are not a walk")
    along = [*(o for step in zip(nodes, edges, strict=False) for o in step), nodes[-1]]
    walk = tuple(o.id for o in along if isinstance(o, Node | Edge))
    return Path(f"_p:{walk}", Record(shape=walk))


def _cell(cell: object, type: Type) -> Value:
    if cell is None:
        return EMPTY
    if not (type.several or type.listed):
        return _single(cell, type.kind)
    items = json.loads(cell) if isinstance(cell, str) else cell
    if not isinstance(items, list):
        raise ValueError(f"{cell!r} is not a list")
    members = tuple(_single(item, type.kind) for item in items)
    if not type.listed:
        return set_of(members)
    return tuple(sorted(members, key=order_key)) if type.collected else members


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
