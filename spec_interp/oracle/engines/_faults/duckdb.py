"""DuckDB 2.0."""

from collections.abc import Iterator

from spec_interp.oracle.engines._faults import avoid
from spec_interp.translation.plan import Plan, Subquery, parts
from spec_interp.translation.sql import Sql


class Careful(Sql):
    def query(self, plan: Plan) -> Iterator[str]:
        for block in plan.match.optionals if plan.distinct else ():
            if block.walks and any(isinstance(part, Subquery) for part in parts(block)):
                avoid("projection-map")
        return super().query(plan)
