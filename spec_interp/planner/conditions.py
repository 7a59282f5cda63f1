"""The conjuncts of a WHERE, tested as early as their variables allow (ruling V5)."""

from collections.abc import Iterator, Mapping

from spec_interp.model.deadline import checked
from spec_interp.model.errors import GCoreError
from spec_interp.model.literals import TRUE, truth
from spec_interp.planner.analysis import PREDICATES, has_subquery, mentioned, sole_property
from spec_interp.planner.expressions import Compiled
from spec_interp.planner.pipeline import Batch, Row
from spec_interp.rules.domains import attempt
from spec_interp.rules.operators import holds
from spec_interp.syntax import core


class Conjunct:
    def __init__(self, xi: core.Expression) -> None:
        self.xi = xi
        self.variables = mentioned(xi)
        self.costly = has_subquery(xi)


class Filter:
    """Drops the rows on which a conjunct is false.

    A row on which it fails is kept: the failure counts only if the row grows into a complete
    match that no other conjunct rejects, and `confirm` looks at those.
    """

    def __init__(self, xi: core.Expression, value: Compiled, objects: Mapping[str, int]) -> None:
        boolean = isinstance(xi, core.Apply) and xi.function in PREDICATES
        self._test = value if boolean else lambda row: truth(holds(value(row), xi.span))
        read = sole_property(xi)
        self._property = (objects[read[0]], read[1]) if read and read[0] in objects else None
        self._has_failed = False

    def __call__(self, rows: Batch) -> Iterator[Batch]:
        try:
            kept = self._passing(rows)
        except GCoreError as error:
            if error.code == "limit":
                raise
            self._has_failed = True
            kept = [row for row in checked(rows) if attempt(self._test, row)]  # an error is truthy
        yield kept

    def _passing(self, rows: Batch) -> Batch:
        test = self._test
        if self._property is None or len(rows) < 8:
            return [row for row in checked(rows) if test(row) is TRUE]
        i, key = self._property  # one test serves all the rows that share the property's value
        values = [row[i].record.values.get(key) for row in rows]
        samples: dict[object, Row] = dict(zip(values, rows, strict=True))
        passing = {value for value, row in checked(samples.items()) if test(row) is TRUE}
        return [row for value, row in zip(values, rows, strict=True) if value in passing]

    def confirm(self, matches: Batch) -> None:
        if self._has_failed:
            for row in checked(matches):
                self._test(row)
