"""The part of a SELECT's result that no choice and no spelling can change."""

from collections.abc import Sequence
from dataclasses import dataclass

from spec_interp.model.table import Table
from spec_interp.model.values import EMPTY, Node, Path, Value
from spec_interp.rules.tables import Row
from spec_interp.syntax import core
from spec_interp.verdict.evidence import showing
from spec_interp.verdict.freedom import Freedom
from spec_interp.verdict.reading import conditions

BLANK = "…"


@dataclass(frozen=True)
class Settled:
    """Of each column: all of it, the ends of the walk in it, or nothing."""

    whole: tuple[bool, ...]
    ends: tuple[bool, ...]

    @classmethod
    def of(cls, query: core.Select, freedom: Freedom) -> "Settled":
        whole = [not freedom.unsettled(item) for item in query.items]
        ends = [
            query.keys is None and any(showing(item, alpha) in (0, 2) for alpha in freedom.own)
            for item in query.items
        ]
        return cls(tuple(whole), tuple(ends))

    def cells(self, cells: tuple[Value, ...]) -> tuple[Value, ...]:
        columns = zip(cells, self.whole, self.ends, strict=True)
        return tuple(c if whole else _ends(c) if ends else BLANK for c, whole, ends in columns)


def _ends(cell: Value) -> Value:
    if isinstance(cell, Path):
        return Node(cell.walk[0]), BLANK, Node(cell.walk[-1])
    return (cell[0], BLANK, cell[-1]) if isinstance(cell, tuple) and cell else EMPTY


def settled_parts(
    query: core.Select, freedom: Freedom, rows: Sequence[Row], claimed: Table
) -> tuple[list[Row], Table] | None:
    """Our rows and the claim, each with only what every allowed result shares; None if even the
    number of rows may vary. Choices upstream of the query must be ruled out by the caller."""
    settled = Settled.of(query, freedom)
    if freedom.unsettled(conditions(query.match), query.keys, query.having):
        return None
    if query.distinct and not all(settled.whole):
        return None
    unsettled = (i for i, key in enumerate(query.order) if freedom.unsettled(key))
    keys = next(unsettled, len(query.order))
    ours = [Row(settled.cells(row.cells), row.keys[:keys]) for row in rows]
    return ours, Table(claimed.columns, tuple(map(settled.cells, claimed.cells)))
