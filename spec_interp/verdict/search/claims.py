"""A claim as constraints: so many rows or facts of each kind are there, and no others.

Numbers that may be near each other count as one kind here, and so do new objects. The constraints
are therefore necessary, but a solution has still to be tried.
"""

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import pairwise
from math import inf
from typing import NamedTuple

from spec_interp.model.graph import Graph
from spec_interp.model.table import Table
from spec_interp.model.values import Edge, Node, Object, Record, Value, ordered
from spec_interp.rules.tables import Row
from spec_interp.syntax import core
from spec_interp.verdict.comparison import wording
from spec_interp.verdict.comparison.terms import Blur, Entry, Existing, Term, leaves
from spec_interp.verdict.scripts import is_cut
from spec_interp.verdict.search.cases import Maybe
from spec_interp.verdict.search.conditional.graphs import Name, entries, possible, presence
from spec_interp.verdict.search.conditional.state import State, by
from spec_interp.verdict.search.conditional.tables import ANY, bounds, ranked
from spec_interp.verdict.search.conditions import ALWAYS, Condition, Constraint, Unknown, both


class Demands(NamedTuple):
    constraints: list[Constraint]
    unexpected: list[str]  # what the claim has, and no choice gives


def of_table(s: State, query: core.Select, rows: Maybe[Row], claimed: Table) -> Demands:
    """Columns and sort keys that are unknown in some row are left out."""
    columns = [
        i for i in range(len(query.items)) if all(row.cells[i] is not ANY for _, row in rows)
    ]
    keys = zip(*(row.keys for _, row in rows), strict=True)
    vague = (i for i, each in enumerate(keys) if any(v is ANY for v in each) or s.is_spelled(each))
    query = replace(query, order=query.order[: next(vague, None)])
    if query.distinct and len(columns) < len(query.items):
        return Demands([], [])
    blur = _blur(s, (row.cells for _, row in rows))

    def key(cells: Sequence[Value]) -> Hashable:
        found = [blur.key(s.judge.existing.term(cells[i])) for i in columns]
        loose = s.has_loose_lists
        return tuple(
            frozenset(Counter(k).items()) if loose and type(k) is tuple else k for k in found
        )

    ordered = ranked(
        s, query, [(c, Row(row.cells, row.keys[: len(query.order)])) for c, row in rows]
    )
    ours: dict[Hashable, dict[int, list[tuple[Condition, int]]]] = {}
    for n, rank in enumerate(by(ordered, lambda row: row.keys).values()):
        s.budget.spend(5 * len(rank))
        for c, row in rank:
            ours.setdefault(key(row.cells), {}).setdefault(n, []).append((c, 1))
    if lacking := [cells for cells in claimed.cells if key(cells) not in ours]:
        return Demands([s.count([], 1, 1)], wording.rows("unexpected row", lacking))
    shown: list[list[tuple[Condition, int]]] = []  # for each claimed row, the ranks it may have
    for cells in claimed.cells:
        same = ours[key(cells)]
        shown.append(list(zip(s.subset(len(same), 1), same, strict=True)))
        for c, n in shown[-1]:
            same[n].append((c, -1))
    # The terms now add up to the rows that are there but not shown.
    hidden = [(n, terms) for same in ours.values() for n, terms in same.items()]
    found = [s.constraint(terms, 0, inf if is_cut(query) else 0) for _, terms in hidden]
    for a, b in pairwise(shown if query.order else ()):
        found.append(s.constraint([*a, *((c, -n) for c, n in b)], -inf, 0))
    return Demands([*found, *(_window(s, query, shown, hidden) if is_cut(query) else ())], [])


def _window(
    s: State,
    query: core.Select,
    shown: list[list[tuple[Condition, int]]],
    hidden: list[tuple[int, list[tuple[Condition, int]]]],
) -> Iterator[Constraint]:
    """OFFSET hides the rows before the last one shown, and may do so only up to the first."""
    offset, limit = bounds(query, s.judge.ctx)
    every = [term for _, terms in hidden for term in terms]
    yield s.constraint(every, -inf, offset if len(shown) < limit else inf)
    yield s.count([ALWAYS] * len(shown), 0, limit)
    slack = len(every) + offset  # enough to lift a constraint whose row has another rank
    for c, last in shown[-1] if shown else ():
        before = [term for n, terms in hidden if n < last for term in terms]
        yield s.constraint([*before, (c, slack)], -inf, offset + slack)
    for c, first in shown[0] if shown and offset else ():
        before = [term for n, terms in hidden if n <= first for term in terms]
        yield s.constraint([*before, (c, -slack)], offset - slack, inf)


def of_graph(s: State, ours: Graph, claimed: Graph, is_thorough: bool) -> Demands:
    """A new object is one fact with all that is said of it and its ends, where that can be listed:
    only that tells it from the other new ones."""
    existing, parts = s.judge.existing, entries(ours)
    blur = _blur(s, (tuple(record.values.values()) for _, (_, _, record) in parts))
    new = {
        name: s.cases(partial(_whole, existing, ours, *name), c)
        for name, c in presence(s, parts).items()
        if not existing.has(*name)
    }
    wholes = [found for each in new.values() for found in each]
    as_whole = not any(isinstance(term, Unknown) for _, term in wholes)

    def terms(entry: Entry) -> Iterable[Term]:
        return () if as_whole and not existing.has(*entry[:2]) else facts(existing, *entry)

    s.budget.spend(5 * len(parts))
    said = s.merged([(c, term) for c, entry in parts for term in terms(entry)], lambda term: term)
    alike = by(said + [each for each in wholes if as_whole and each[1]], blur.key)
    wanted, lacking = Counter[Hashable](), []
    for _, entry in entries(claimed):
        keys = list(map(blur.key, terms(entry) or [_whole(existing, claimed, *entry[:2])]))
        wanted.update(keys)
        lacking += [] if all(key in alike for key in keys) else [entry]
    counts = [
        s.count((c for c, _ in alike.get(key, ())), wanted[key], wanted[key])
        for key in {**alike, **wanted}
    ]
    if as_whole and is_thorough:
        counts += _neighbourhoods(s, possible(ours), new, claimed, blur)
    s.was_narrow |= not is_thorough and any(kind is Node for kind, _ in new)
    return Demands(counts, wording.objects("unexpected", lacking))


def _neighbourhoods(
    s: State, ours: Graph, new: dict[Name, Maybe[Term]], claimed: Graph, blur: Blur
) -> Iterator[Constraint]:
    """New nodes that say the same differ in their edges: each bag of those is there as often."""
    existing, bags = s.judge.existing, defaultdict[str, Counter[Hashable]](Counter)
    for e, edge in claimed.edges.items():
        for end, a in enumerate(edge.shape):
            if not (existing.has(Node, a) or existing.has(Edge, e)):
                bags[a][end, blur.key(_whole(existing, claimed, Edge, e))] += 1
    around = defaultdict[str, Maybe[Hashable]](list)
    for e, edge in ours.edges.items():
        for end, a in enumerate(edge.shape):
            if (Node, a) in new:
                around[a] += [(c, (end, blur.key(t))) for c, t in new.get((Edge, e), ()) if t]
    possible_bags = [by(each, lambda key: key) for each in around.values()]
    for bag, times in Counter(frozenset(each.items()) for each in bags.values()).items():
        s.budget.spend(len(possible_bags))
        wanted = dict(bag)
        having = (
            both(*(s.exactly([c for c, _ in each[k]], wanted.get(k, 0)) for k in each))
            for each in possible_bags
            if wanted.keys() <= each.keys()
        )
        yield s.count(having, times, times)


def facts(existing: Existing, kind: type[Object], id: str, record: Record) -> list[Term]:
    """That the object is there, each of its labels, and each value of each of its properties."""
    o = existing.fact(kind, id, Record(shape=record.shape))
    values = [(o, key, value) for key in record.values for value in ordered(record.values[key])]
    return [(o,), *((o, label) for label in sorted(record.labels)), *values]


def _whole(existing: Existing, graph: Graph, kind: type[Object], id: str) -> Term:
    if not (record := graph.of(kind).get(id)):
        return None
    ends = [a for a in record.shape if kind is Edge and not existing.has(Node, a)]
    at_ends = (existing.fact(Node, a, graph.nodes.get(a, Record())) for a in ends)
    return existing.fact(kind, id, record), *at_ends


def _blur(s: State, values: Iterable[Value]) -> Blur:
    floats = (x for x in leaves((*values, *s.floats)) if type(x) is float)
    return Blur(floats, s.judge.tolerance)
