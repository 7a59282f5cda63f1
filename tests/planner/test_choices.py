"""The planner follows the choices that it is given, as the rules do."""

import pytest

from spec_interp import Graph, parse
from spec_interp.api.catalog import Catalog
from spec_interp.api.evaluation import execute
from spec_interp.model.values import Record
from spec_interp.rules.context import FIRST, Choices
from spec_interp.rules.paths import shortest

# From a to c, the edge costs 2 and comes first; the way through b costs 1.5 + 0.5 = 2.0.
NODES = {a: Record(frozenset(a.upper())) for a in "abc"}
COSTS = {"ac": 2, "ab": 1.5, "bc": 0.5}
G = Graph(NODES, {e: Record(values={"w": w}, shape=tuple(e)) for e, w in COSTS.items()})


class Last(Choices):
    """The last of the cheapest walks, for patterns that ask for one."""

    def walks(self, alpha, product, first):
        [(cost, nodes, _)] = first
        walks = shortest(product, nodes[0], 2)[nodes[-1]]
        return [walk for walk in walks if walk.cost == cost][-1:]


@pytest.mark.parametrize("evaluator", ["rules", "planner"])
@pytest.mark.parametrize(("choices", "kind"), [(FIRST, int), (Last(), float)])
@pytest.mark.parametrize(
    "pattern",
    [
        "(:A)-/<~v*> COST k/->(:C)",
        "(:C)<-/<~v*> COST k/-(:A)",
        "(:C)-/<~v*> COST k/-(:A)",
        "(:A)-/p <~v*> COST k/->(:C)",
    ],
)
def test_the_chosen_walk_decides_whether_a_cost_is_an_integer(pattern, choices, kind, evaluator):
    query = parse(f"PATH v = ()-[e]->() COST e.w SELECT k MATCH {pattern}")
    table = execute(query, Catalog({"g": G}, default="g"), evaluator, choices=choices).result
    assert [(k, type(k)) for (k,) in table.cells] == [(2, kind)]
