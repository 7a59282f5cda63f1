"""New objects may have any names, and floats any near value."""

import random
from itertools import combinations, permutations, product

import networkx
import pytest

from spec_interp import Graph, Table
from spec_interp.api.catalog import Catalog
from spec_interp.model.values import Record
from spec_interp.verdict.comparison import difference


def made(pairs, *, weights=None, seed=None):
    """A graph of new objects; with a seed, under shuffled names."""
    pairs = list(pairs)
    nodes = list(dict.fromkeys([*(a for pair in pairs for a in pair), *(weights or ())]))
    numbers = list(range(len(nodes)))
    if seed is not None:
        random.Random(seed).shuffle(numbers)
        random.Random(seed).shuffle(pairs)
    names = {a: f"n{n}" for a, n in zip(nodes, numbers, strict=True)}
    return Graph(
        {names[a]: Record(values={"w": weights[a]} if weights else {}) for a in nodes},
        {f"e{n}": Record(shape=(names[a], names[b])) for n, (a, b) in enumerate(pairs)},
    )


def same(ours, claimed, tolerance=1e-9):
    found = difference(ours, claimed, Catalog(), tolerance=tolerance)
    assert "budget" not in found
    return not found


def cycle(size, name=0):
    return [((name, i), (name, (i + 1) % size)) for i in range(size)]


def both_ways(graph, name=0):
    return [((name, a), (name, b)) for a, b in graph.to_directed().edges]


PRISM, UTILITY = networkx.circular_ladder_graph(3), networkx.complete_bipartite_graph(3, 3)
SYMMETRIC = {
    "lone edges": lambda: [(i, -i) for i in range(1, 1000)],
    "cycle": lambda: cycle(2000),
    "star": lambda: [(0, i) for i in range(1, 2000)],
    "binary tree": lambda: [(i // 2, i) for i in range(2, 1024)],
    "clique": lambda: permutations(range(40), 2),
    "bipartite": lambda: product(range(30), range(30, 60)),
    "hypercube": lambda: both_ways(networkx.hypercube_graph(6)),
    "parts that refinement cannot tell apart": lambda: [
        pair for n in range(60) for pair in both_ways((PRISM, UTILITY)[n % 2], n)
    ],
}


@pytest.mark.parametrize("shape", SYMMETRIC)
def test_large_symmetric_graphs_match_under_other_names(shape):
    assert same(made(SYMMETRIC[shape]()), made(SYMMETRIC[shape](), seed=1))


def test_regular_graphs_that_differ():
    assert not same(made(cycle(2000)), made(cycle(1000, 1) + cycle(1000, 2)))
    assert not same(made(both_ways(PRISM)), made(both_ways(UTILITY)))


def test_agrees_with_networkx_on_regular_graphs():
    graphs = [networkx.random_regular_graph(3, 8, seed=seed) for seed in range(9)]
    answers = [networkx.is_isomorphic(a, b) for a, b in combinations(graphs, 2)]
    assert set(answers) == {True, False}
    ours = [
        same(made(both_ways(a)), made(both_ways(b), seed=2)) for a, b in combinations(graphs, 2)
    ]
    assert ours == answers


def test_floats_that_are_each_near_the_next():
    weights = {i: 1e9 + i / 2 for i in range(1000)}
    ours, nudged = made([], weights=weights), {i: w + 0.7 for i, w in weights.items()}
    assert same(ours, made([], weights=nudged, seed=3))
    assert not same(ours, made([], weights={i: w + 1.2 for i, w in weights.items()}))


def test_near_floats_must_be_on_the_right_nodes():
    chain, weights = [(0, 1), (1, 2)], {0: 1.0, 1: 1.08, 2: 1.16}
    assert same(made(chain, weights=weights), made(chain, weights={0: 1.08, 1: 1.0, 2: 1.1}), 0.1)
    assert not same(
        made(chain, weights=weights), made(chain, weights={0: 1.16, 1: 1.08, 2: 1}), 0.1
    )


def test_tolerance_agrees_with_trying_every_pairing():
    rng, answers = random.Random(0), set()
    for _ in range(150):
        ours, claimed = ([(rng.uniform(1, 1.2), rng.uniform(1, 1.2)) for _ in "1234"] for _ in "ab")
        right = any(
            all(abs(x - y) <= x / 10 for pair in zip(ours, rows) for x, y in zip(*pair))  # noqa: B905
            for rows in permutations(claimed)
        )
        tables = (Table(("s",), ((frozenset(rows),),)) for rows in (ours, claimed))
        assert same(*tables, 0.1) == right
        answers.add(right)
    assert answers == {True, False}
