"""Comparing a result with one that is written down."""

from spec_interp.api.catalog import Catalog
from spec_interp.model.graph import Graph
from spec_interp.model.result import Failure, Result
from spec_interp.model.table import Table
from spec_interp.rules.tables import Row
from spec_interp.verdict.budget import BUDGET, Budget, Undecidable
from spec_interp.verdict.comparison import wording
from spec_interp.verdict.comparison.ranking import Tie
from spec_interp.verdict.comparison.results import Comparison
from spec_interp.verdict.comparison.terms import Existing


def difference(
    expected: Result, found: Result, catalog: Catalog, *, tolerance: float | None = None
) -> str:
    """Empty if they are the same up to the names of new objects; rows must be in the same order.

    Without a tolerance, even 1 and 1.0 differ.
    """
    compare = Comparison(Existing(catalog), tolerance or 0, Budget(BUDGET), tolerance is None)
    try:
        match expected, found:
            case Graph(), Graph():
                return "\n".join(compare.graphs(expected, found))
            case Table(), Table() if expected.columns != found.columns:
                return wording.other_columns(expected.columns, found.columns)
            case Table(), Table():
                one_by_one = [Tie([Row(cells, ())], 0, 1) for cells in expected.cells]
                return "\n".join(compare.tables(one_by_one, found))
            case Failure(), Failure() if expected.code == found.code:
                return ""
    except Undecidable as reason:
        return str(reason)
    except RecursionError:
        return "a value is nested too deeply"
    return wording.instead(expected, found)
