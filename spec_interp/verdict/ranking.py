"""The orders that ORDER BY allows, and the rows that OFFSET and LIMIT may then leave (T1)."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import groupby
from typing import NamedTuple

from spec_interp.model.table import Table
from spec_interp.rules.context import Context
from spec_interp.rules.tables import Row, row_count
from spec_interp.syntax import core
from spec_interp.verdict.budget import Budget, lazy_product, selections


class Tie(NamedTuple):
    """Rows with equal sort keys. In some order, the first `skipped` go and `taken` stay."""

    rows: list[Row]
    skipped: int
    taken: int


class Ranking(NamedTuple):
    """Every table that one evaluation may give."""

    columns: tuple[str, ...]
    ties: list[Tie]

    @classmethod
    def exactly(cls, table: Table) -> "Ranking":
        return cls(table.columns, [Tie([Row(cells, ())], 0, 1) for cells in table.cells])


def ties(query: core.Select, ordered: Sequence[Row], ctx: Context) -> list[Tie]:
    if query.distinct:  # of equal rows the first stays, so in any order it stays in the same tie
        first: dict[object, Row] = {}
        ordered = [row for row in ordered if first.setdefault(row.cells, row) is row]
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


def orders(tied: list[Tie], merit: Callable[[Row], int], budget: Budget) -> Iterator[list[Row]]:
    """An order for each bag of rows that the window can hold; rows of merit go in first."""

    def arrangements(tie: Tie) -> Iterator[list[Row]]:
        if tie.taken in (0, len(tie.rows)):
            yield tie.rows
            return
        rows = sorted(tie.rows, key=merit, reverse=True)
        for taken in selections(rows, tie.taken, lambda row: row.cells, budget):
            inside = set(map(id, taken))
            rest = [row for row in rows if id(row) not in inside]
            yield [*rest[: tie.skipped], *taken, *rest[tie.skipped :]]

    for parts in lazy_product([partial(arrangements, tie) for tie in tied]):
        yield [row for part in parts for row in part]
