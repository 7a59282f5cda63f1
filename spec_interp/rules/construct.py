"""The CONSTRUCT clause (A.3)."""

from collections.abc import Iterator, Mapping

from spec_interp.model.graph import Graph
from spec_interp.model.rule import rule
from spec_interp.model.values import EMPTY, Edge, Node, Object, Path, Record
from spec_interp.rules.aggregates import Classes, each, grp
from spec_interp.rules.bindings import spelled
from spec_interp.rules.context import Context, Meaning
from spec_interp.rules.domains import Binding, Group, demand, object_at
from spec_interp.rules.graphs import overlay, union
from spec_interp.rules.objects import classes, matched, object_construct
from spec_interp.rules.operators import holds
from spec_interp.rules.skolem import new
from spec_interp.syntax import core


@rule("construct.clause")
def construct_clause(clause: core.Construct, omega: Group, ctx: Context) -> Graph:
    """⟦CONSTRUCT b₁, …, bₙ⟧Ω = ⋃ ⟦bᵢ⟧Ω, as one union of all their parts (rulings C6 and G1)"""
    ctx.limits.hold(len(omega))
    for x in clause.news:
        omega = extend(x, clause, omega, ctx)
    parts: list[Graph] = []
    for b in clause.items:
        parts += [ctx.graphs[b]] if isinstance(b, core.GraphId) else basic_construct(b, omega, ctx)
    return union(parts, ctx.warn, clause.span)


@rule("construct.extend")
def extend(x: core.New, clause: core.Construct, omega: Group, ctx: Context) -> Group:
    """Each μ ∈ Ω′ ∈ grp(Ω, Γ) gains x ↦ new(x, Ω′(Γ)), unless x stands on something unbound."""
    on = set(x.on)
    supported = [mu for mu in omega if on <= mu.keys()]
    extended = [mu for mu in omega if not on <= mu.keys()]
    for key, group in grp(supported, grouping(x, clause, ctx)).items():
        created = _create(x, new(clause.site, x.variable, key, ctx), group[0])
        extended += [{**mu, x.variable: created} for mu in group]
    return extended


@rule("construct.extend")
def grouping(x: core.New, clause: core.Construct, ctx: Context) -> list[Meaning]:
    """Γ: what x stands on and its GROUP; for a node without GROUP, the whole match (ruling C1)"""
    if x.group is None:
        news = {other.variable for other in clause.news}
        return [lambda mu: spelled({y: mu[y] for y in mu if y not in news})]
    return [*map(_value_of, x.on), *map(ctx.meaning, x.group)]


def _create(x: core.New, identifier: str, mu: Binding) -> Object:
    if x.kind is Path:
        p = matched(Path, mu, x.on[0])
        return Path(identifier, Record(shape=p.walk), p.home, p.cost)
    return x.kind(identifier, Record(shape=tuple(matched(Node, mu, y).id for y in x.on)))


@rule("construct.basic")
def basic_construct(b: core.BasicConstruct, omega: Group, ctx: Context) -> list[Graph]:
    """⟦L WHEN ξ⟧Ω, as its parts ⟦g⟧Ω′, restricted to the objects that passing bindings build"""
    grouped = {g: classes(g, omega) for g in b.objects}
    parts = _parts(grouped, ctx)
    if b.when is None:
        return parts
    passing = list(when(b, b.when, omega, overlay(parts), ctx))
    chosen = {g: {key: grouped[g][key] for key in classes(g, passing)} for g in b.objects}
    kept = overlay(_parts(chosen, ctx))
    return [_restricted(part, kept) for part in parts]


def _restricted(graph: Graph, kept: Graph) -> Graph:
    nodes, edges, paths = (
        {o: record for o, record in graph.of(kind).items() if o in kept.of(kind)}
        for kind in (Node, Edge, Path)
    )
    return Graph(nodes, edges, paths)


def _parts(grouped: Mapping[core.ObjectConstruct, Classes], ctx: Context) -> list[Graph]:
    return [part for g in grouped for part in object_construct(g, grouped[g].values(), ctx)]


@rule("construct.when")
def when(
    b: core.BasicConstruct, xi: core.Grouped, omega: Group, built: Graph, ctx: Context
) -> Iterator[Binding]:
    """The bindings on which ξ holds, reading their objects as built from all of Ω (ruling C7)."""
    shown = {g.variable for g in b.objects if not isinstance(g, core.Projection)}
    for group in grp(omega, [_value_of(g.variable) for g in b.objects]).values():
        seen = [{x: as_built(built, mu, x) if x in shown else mu[x] for x in mu} for mu in group]
        verdicts = zip(group, each(xi, seen, {}, ctx), strict=True)
        yield from (mu for mu, verdict in verdicts if holds(verdict, xi.span))


def as_built(built: Graph, mu: Binding, x: str) -> Object:
    """A matched object keeps its home; a new one has the built graph for one."""
    o = object_at(mu, x)
    return o.read_as(built.of(type(o)).get(o.id, o.record), o.home or (built,))


def _value_of(x: str) -> Meaning:
    return lambda mu: demand(mu.get(x, EMPTY))
