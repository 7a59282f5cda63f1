"""Walks that conform to a regular expression (A.1; rulings P1 to P5).

There may be infinitely many. All that is asked of them is found in polynomial time, in the
product of the expression's automaton and the graph.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import count, pairwise
from typing import Any, TypeAlias

from spec_interp.model.containers import Bag, Queue
from spec_interp.model.deadline import checked, checkpoint
from spec_interp.model.errors import GCoreError
from spec_interp.model.graph import Graph
from spec_interp.model.rule import rule
from spec_interp.model.values import Cost, Edge, Node
from spec_interp.rules.context import Context
from spec_interp.rules.domains import Outcome, Steps, Walk
from spec_interp.syntax import core
from spec_interp.syntax.variables import view_symbols

State: TypeAlias = int
START, ACCEPT = 0, 1
Transition: TypeAlias = tuple[State, core.Symbol | None, State]  # None is ε
Vertex: TypeAlias = tuple[str, State]

TOO_COSTLY = GCoreError("arithmetic", "the cost of a path is not a finite number")


@rule("paths.automaton")
def automaton(r: core.Regex, p: State, q: State, fresh: Iterator[State]) -> Iterator[Transition]:
    """p →u q ⇔ u ∈ L(r)

    The transitions lead from one state to the other on exactly the words of the expression.

    None of them enters p or leaves q, which is what lets the parts share states.
    """
    match r:
        case core.Alternation(parts):
            for part in parts:
                yield from automaton(part, p, q, fresh)
        case core.Concatenation(parts):
            states = [p, *(next(fresh) for _ in parts[1:]), q]
            for i, part in enumerate(parts):
                yield from automaton(part, states[i], states[i + 1], fresh)
        case core.Repetition(part, least, most):
            copies = max(least, 1) if most is None else most
            states = [next(fresh) for _ in range(copies + 1)]  # one after each number of copies
            yield p, None, states[0]
            for before, after in pairwise(states):
                yield from automaton(part, before, after, fresh)
            yield from ((enough, None, q) for enough in states[least:])
            if most is None:
                yield states[-1], None, states[-2]
        case symbol:
            yield p, symbol, q


def transitions(r: core.Regex) -> list[Transition]:
    return Bag(checked(automaton(r, START, ACCEPT, count(ACCEPT + 1))))


@rule("paths.step")
def steps(symbol: core.Symbol | None, graph: Graph, ctx: Context) -> Steps:
    """step(ℓ) = {[a, e, b] | ρ(e) = (a, b), ℓ ∈ λ(e)}    step(!ℓ) = {[a] | ℓ ∈ λ(a)}
    step(ℓ⁻) = step(ℓ) reversed    step(~v) = seg(v)    step(ε) = {[a] | a ∈ N}

    A symbol follows one edge at cost 1, tests a node at no cost, or follows a walk of a PATH view.
    """
    match symbol:
        case None:
            return by_start(Walk(0, (a,)) for a, _ in graph.items(Node))
        case core.NodeSymbol(label):
            return by_start(Walk(0, (a,)) for a, node in graph.items(Node) if label in node.labels)
        case core.EdgeSymbol(_, _, inverse):
            admitted = ((e, edge) for e, edge in graph.items(Edge) if admits(symbol, edge.labels))
            return by_start(
                Walk(1, edge.shape[:: -1 if inverse else 1], (e,)) for e, edge in admitted
            )
        case core.ViewSymbol(view):
            return ctx.segments(view, graph)


def admits(symbol: core.EdgeSymbol, labels: frozenset[str]) -> bool:
    return symbol.labels.isdisjoint(labels) == symbol.negated


def by_start(walks: Iterable[Walk]) -> Steps:
    starting = defaultdict(list)
    for walk in walks:
        starting[walk.nodes[0]].append(walk)
    return starting


@dataclass(frozen=True, eq=False)
class Product:
    """automaton × graph: its vertices are pairs of a node and a state."""

    graph: Graph
    leaving: Mapping[State, Sequence[tuple[Steps, State]]]

    def moves(self, vertex: Vertex) -> Iterator[tuple[Walk, Vertex]]:
        checkpoint()
        a, p = vertex
        for consumed, q in self.leaving.get(p, ()):
            yield from ((step, (step.nodes[-1], q)) for step in consumed.get(a, ()))


@rule("paths.step")
def product(r: core.Regex, graph: Graph, ctx: Context) -> Product:
    """(a, p) → (b, q) ⇔ p →s q and step(s) has a walk from a to b, for some symbol s

    A move advances the automaton by one symbol, and the walk by what that symbol consumes.
    """
    arcs = transitions(r)
    # A view under *{0} has no arc, and is evaluated all the same (ruling V5).
    symbols = [*(s for _, s, _ in arcs), *view_symbols(r)]
    consumed = {symbol: steps(symbol, graph, ctx) for symbol in dict.fromkeys(symbols)}
    leaving = defaultdict(list)
    for p, symbol, q in arcs:
        leaving[p].append((consumed[symbol], q))
    return Product(graph, leaving)


@rule("paths.order")
def walk_order(walk: Walk) -> tuple[Any, ...]:
    """key(w, κ) = (κ, |w|, nodes(w), edges(w))

    The cheaper walk comes first, then the shorter one, and then the identifiers decide.

    Of one walk's equal costs, the integer comes first.
    """
    return walk.cost, len(walk.edges), walk.nodes, walk.edges, isinstance(walk.cost, Fraction)


@rule("paths.shortest")
def shortest(product: Product, a: str, k: int) -> dict[str, list[Walk]]:
    """shortestₖ(r, a, b) = the first k of {(w, cost_r(w)) | w ∈ W(r, a, b)}, for each b

    From one node to each other, these are the k cheapest walks that fit the expression.

    This is Dijkstra's algorithm, settling each vertex k times. That is enough: were a walk's prefix
    not among the first k at its vertex, k other walks would come before that walk.
    """
    settled: dict[Vertex, dict[tuple[str, ...], Walk]] = defaultdict(dict)
    queue: Queue[Walk, Vertex] = Queue(walk_order)
    queue.push(Walk(0, (a,)), (a, START))
    for walk, vertex in queue:
        if len(settled[vertex]) < k and walk.edges not in settled[vertex]:
            settled[vertex][walk.edges] = walk
            for step, successor in product.moves(vertex):
                queue.push(walk.then(step), successor)
    return {b: list(walks.values()) for (b, q), walks in settled.items() if q == ACCEPT}


@rule("paths.conform")
def least_cost(product: Product, sequence: tuple[str, ...]) -> Cost | None:
    """cost_r(w) = min {κ | r has a run with walk w and cost κ}

    A walk fits the expression if some run consumes just that walk, and it costs what the cheapest
    such run does.

    This is Dijkstra's algorithm over the positions in the walk and the states.
    """
    settled = set()
    queue: Queue[Cost, tuple[int, State]] = Queue(lambda cost: (cost, isinstance(cost, Fraction)))
    queue.push(0, (0, START))
    for cost, (i, p) in queue:
        if (i, p) == (len(sequence) - 1, ACCEPT):
            return cost
        if (i, p) not in settled:
            settled.add((i, p))
            for step, (_, q) in product.moves((sequence[i], p)):
                j = i + 2 * len(step.edges)
                if sequence[i : j + 1] == step.sequence:
                    queue.push(cost + step.cost, (j, q))
    return None


@rule("paths.projection")
def projection(product: Product, a: str, ends: Iterable[str]) -> list[Walk]:
    """proj(r, a, b) = ⋃ {objects(w) | w ∈ W(r, a, b)}, for all the ends b together

    A step lies on a fitting walk if it can be reached from the start and leads on to an end.
    """
    entering: dict[Vertex, Bag[tuple[Walk, Vertex]]] = defaultdict(Bag)
    for vertex in reachable([(a, START)], lambda v: (to for _, to in product.moves(v))):
        for step, successor in product.moves(vertex):
            entering[successor].append((step, vertex))
    useful = reachable([(b, ACCEPT) for b in ends], lambda v: (to for _, to in entering[v]))
    return Bag(step for vertex in useful for step, _ in entering[vertex])


def reachable(start: list[Vertex], successors: Callable[[Vertex], Iterable[Vertex]]) -> set[Vertex]:
    found, pending = set(start), list(start)
    while pending:
        unseen = set(successors(pending.pop())) - found
        found |= unseen
        pending += unseen
    return found


@rule("paths.cost")
def reported(cost: Cost) -> Outcome:
    """report(κ) = κ if every step's cost is an integer, else float(κ)

    Costs are added exactly, and rounded only when a query reads one.
    """
    try:
        return cost if isinstance(cost, int) else float(cost)
    except OverflowError:
        return TOO_COSTLY
