"""What a set of bindings does besides being a set."""

from itertools import permutations

import pytest

import spec_interp
from spec_interp.formats.pgjson import graph_from_json
from spec_interp.model.bindings import Bindings
from spec_interp.model.errors import GCoreError
from spec_interp.model.limits import Limits, enforcing
from spec_interp.model.table import Table
from spec_interp.model.values import Edge
from spec_interp.rules.bindings import join

TEN = Bindings({"x": n} for n in range(10))


def test_the_order_does_not_depend_on_how_the_set_was_filled():
    first, *others = (list(Bindings(mus)) for mus in permutations([{"x": "a"}, {"x": 1}, {}]))
    assert len(first) == 3 and others == [first] * 5


def test_a_binding_counts_once():
    with enforcing(Limits(held=1)):
        assert len(Bindings([{"x": 1}, {"x": 1.0}])) == 1
        with pytest.raises(GCoreError, match="--max-held"):
            Bindings([{"x": 1}, {"x": 2}])


def test_a_join_counts_the_bindings_that_it_gives_and_not_the_pairs_that_it_tries():
    # One binding lacks x, so all 110 pairs are tried. 10 agree on x, and 10 have that binding.
    left = TEN | Bindings([{"y": 0}])
    with enforcing(Limits(bindings=20)):
        assert len(join(left, TEN)) == 20
    with enforcing(Limits(bindings=19)), pytest.raises(GCoreError, match="--max-bindings"):
        join(left, TEN)


def test_a_product_that_is_too_large_is_refused_before_any_of_it_is_built(monkeypatch):
    monkeypatch.delattr("spec_interp.rules.bindings.merge")
    with enforcing(Limits(bindings=99)), pytest.raises(GCoreError, match="--max-bindings"):
        join(TEN, Bindings({"y": n} for n in range(10)))


@pytest.mark.parametrize("evaluator", ["planner", "rules"])
def test_when_passes_over_a_cell_that_builds_no_edge(evaluator):
    """The ends are unbound, so nothing is built and the cell need not be an edge (ruling C2)."""
    query = "CONSTRUCT (x)-[e]->(y) WHEN e = 5 FROM t MATCH (n) OPTIONAL (x)-[]->(y)"
    graphs = {"g": graph_from_json({"nodes": [{"id": "a"}], "edges": []})}
    tables = {"t": Table(("e",), ((5,), (Edge("z"),)))}
    assert not spec_interp.evaluate(query, graphs, tables, evaluator=evaluator).nodes
