"""The CONSTRUCT clause (A.3; rulings C1 to C7 and G1)."""

from collections.abc import Iterable, Iterator
from itertools import chain, compress

from spec_interp.model.bindings import spelled
from spec_interp.model.containers import Bag
from spec_interp.model.graph import Graph
from spec_interp.model.rule import rule
from spec_interp.model.values import Node, Object, Path, Record
from spec_interp.rules.aggregates import each
from spec_interp.rules.construct.grouping import Classes, classes, grp, new, value_of
from spec_interp.rules.construct.objects import matched, object_construct, project
from spec_interp.rules.context import Context, Meaning
from spec_interp.rules.domains import Binding, Group, Outcome
from spec_interp.rules.graphs import overlay, restricted, union
from spec_interp.rules.operators import holds
from spec_interp.syntax import core


@rule("construct.clause")
def construct_clause(clause: core.Construct, omega: Group, ctx: Context) -> Graph:
    """⟦CONSTRUCT b₁, …, bₙ⟧Ω = ⊔ ⟦bᵢ⟧Ω⁺

    The bindings are given their new objects, and the graphs of all the items are united at once.
    """
    for x in clause.news:
        omega = extend(x, clause, omega, ctx)
    parts: Bag[Graph] = Bag()
    for b in clause.items:
        parts += [ctx.graphs[b]] if isinstance(b, core.GraphId) else basic_construct(b, omega, ctx)
    return union(parts, ctx.warn_at(clause.span))


@rule("construct.extend")
def extend(x: core.New, clause: core.Construct, omega: Group, ctx: Context) -> Group:
    """Ω⁺ = {μ ∪ {x ↦ new(x, Ω′(Γ))} | μ ∈ Ω′ ∈ grp(Ω, Γ)}

    Each group shares one new object, but a binding gets no edge or path copy if it lacks an end or
    the source.
    """
    on = set(x.on)
    ready = (mu for mu in omega if on <= mu.keys())
    extended = Bag(mu for mu in omega if not on <= mu.keys())
    for key, group in grp(ready, grouping(x, clause, ctx)).items():
        o = _new_object(x, new(clause.site, x.variable, key, ctx), group[0])
        extended += [{**mu, x.variable: o} for mu in group]
    return extended


@rule("construct.extend")
def grouping(x: core.New, clause: core.Construct, ctx: Context) -> list[Meaning]:
    """Γ = the ends or source of x, and its GROUP; for a node without GROUP, all of B

    Bindings share a new object if they agree on what it connects or copies, and on its GROUP.
    """
    if x.group is None:
        news = {other.variable for other in clause.news}
        return [lambda mu: spelled({y: mu[y] for y in mu if y not in news})]
    return [*map(value_of, x.on), *map(ctx.meaning, x.group)]


def _new_object(x: core.New, identifier: str, mu: Binding) -> Object:
    """A node, an edge between its two ends, or a path along the one that it copies."""
    if x.kind is Path:
        p = matched(Path, mu, x.on[0])
        return Path(identifier, Record(shape=p.walk), p.home, p.cost)
    return x.kind(identifier, Record(shape=tuple(matched(Node, mu, y).id for y in x.on)))


@rule("construct.basic")
def basic_construct(b: core.BasicConstruct, omega: Group, ctx: Context) -> Bag[Graph]:
    """⟦L WHEN ξ⟧Ω = ⊔ {⟦g⟧Ω | g ∈ L}, restricted to ⋃ {built(L, μ) | μ ∈ pass(L, ξ)}

    A pattern builds its objects from all the bindings, and keeps each one for which some binding
    passes WHEN.

    The graph is given as its parts, which the clause unites.
    """
    grouped = {g: classes(g, omega) for g in b.objects}
    parts = {g: object_construct(g, grouped[g].values(), ctx) for g in b.objects}
    whole = Bag(chain(*parts.values()))
    if b.when is None:
        return whole
    passing = Bag(when(b, b.when, omega, overlay(whole), ctx))
    kept = overlay(Bag(h for g in b.objects for h in built(g, passing, grouped[g], parts[g])))
    return Bag(restricted(part, kept) for part in whole)


def built(
    g: core.ObjectConstruct, passing: Group, every: Classes, parts: list[Graph]
) -> Iterable[Graph]:
    """built(g, μ) for the passing μ: of the parts ⟦g⟧Ω′, those whose class Ω′ has such a μ."""
    chosen = classes(g, passing)
    if isinstance(g, core.Projection):  # one of its parts may serve many classes
        return project(g, chosen.values())
    return compress(Bag(parts), (key in chosen for key in every))


@rule("construct.when")
def when(
    b: core.BasicConstruct, xi: core.Grouped, omega: Group, whole: Graph, ctx: Context
) -> Iterator[Binding]:
    """pass(L, ξ) = {μ ∈ Ω | ⟦ξ⟧μ̂,Ω̂μ = ⊤}    Ωμ = the bindings that build the same objects as μ

    WHEN tests each binding, and sees the labels and properties that its objects were built with.
    """
    shown = {g.variable for g in b.objects if not isinstance(g, core.Projection)}
    for group in grp(omega, [value_of(g.variable) for g in b.objects]).values():
        seen = Bag({x: as_built(whole, mu, x) if x in shown else mu[x] for x in mu} for mu in group)
        yield from compress(group, [holds(value, xi.span) for value in each(xi, seen, {}, ctx)])


def as_built(whole: Graph, mu: Binding, x: str) -> Outcome:
    """μ̂(x). A matched object keeps its home; a new one has the built graph for one."""
    if not isinstance(o := mu[x], Object):
        return o
    return o.read_as(whole.of(type(o)).get(o.id, o.record), o.home or (whole,))
