"""The orders that ORDER BY allows, and the rows that OFFSET and LIMIT may then leave (T1)."""

from collections.abc import Sequence
from itertools import groupby
from typing import NamedTuple

from spec_interp.rules.context import Context
from spec_interp.rules.tables import Row, distinct, row_count
from spec_interp.syntax import core


class Tie(NamedTuple):
    """Rows with equal sort keys. In some order, the first `skipped` go and `taken` stay."""

    rows: list[Row]
    skipped: int
    taken: int


def ties(query: core.Select, ordered: Sequence[Row], ctx: Context) -> list[Tie]:
    if query.distinct:  # of equal rows the first stays, so in any order it stays in the same tie
        keys = {row.cells: row.keys for row in reversed(ordered)}
        ordered = [Row(cells, keys[cells]) for cells in distinct([row.cells for row in ordered])]
    offset = row_count("OFFSET", query.offset, ctx) or 0
    limit = row_count("LIMIT", query.limit, ctx)
    end = len(ordered) if limit is None else offset + limit
    found, start = [], 0
    for _, group in groupby(ordered, key=lambda row: row.keys):
        rows = list(group)
        skipped, kept = (max(0, min(bound - start, len(rows))) for bound in (offset, end))
        found.append(Tie(rows, skipped, kept - skipped))
        start += len(rows)
    return found
