"""CONSTRUCT. A group builds the union of what its bindings build, so each is taken alone."""

from collections.abc import Hashable
from dataclasses import replace
from functools import partial

from spec_interp.model.graph import Graph
from spec_interp.model.python import as_property
from spec_interp.model.values import EMPTY, Node, Object, Record, Value
from spec_interp.planner.analysis import mentioned
from spec_interp.rules.construct.clause import as_built, extend
from spec_interp.rules.construct.grouping import classes
from spec_interp.rules.construct.objects import object_construct
from spec_interp.rules.context import Context
from spec_interp.rules.domains import Binding, demand, object_at
from spec_interp.rules.operators import holds
from spec_interp.syntax import core
from spec_interp.verdict.comparison.terms import Entry
from spec_interp.verdict.scripts import collected
from spec_interp.verdict.search.cases import Maybe
from spec_interp.verdict.search.conditional import match
from spec_interp.verdict.search.conditional.graphs import entries, presence, spread, united
from spec_interp.verdict.search.conditional.groups import Group
from spec_interp.verdict.search.conditional.state import State, by
from spec_interp.verdict.search.conditions import ALWAYS, NEVER, both


def construct(s: State, clause: core.Construct, outer: Binding, ctx: Context) -> Graph:
    def extended(mu: Binding) -> list[Binding]:
        for x in clause.news:
            [mu] = extend(x, clause, [mu], ctx)
        return [mu]

    omega, parts = s.each(match.bindings(s, clause.match, outer, ctx), extended), Maybe[Entry]()
    for b in clause.items:
        if isinstance(b, core.GraphId):
            parts += entries(ctx.graphs[b])
        else:
            parts += _basic(s, b, {x.variable for x in clause.news}, omega, ctx)
    return united(s, parts)


def _basic(
    s: State, b: core.BasicConstruct, news: set[str], omega: Maybe[Binding], ctx: Context
) -> Maybe[Entry]:
    built: dict[Hashable, Maybe[Entry]] = {}
    for g in b.objects:
        keyed = s.each(omega, lambda mu: [(key, mu) for key in classes(g, [mu])])  # noqa: B023
        for key, each in by(keyed, lambda pair: pair[0]).items():
            built[g, key] = _object(s, g, news, [(c, mu) for c, (_, mu) in each], ctx)
    parts = [part for each in built.values() for part in each]
    if b.when is None:
        return parts
    passing = _passing(s, b, b.when, omega, united(s, parts, or_empty=False), ctx)
    keys = [(c, (g, k)) for c, mu in passing for g in b.objects for k in classes(g, [mu])]
    chosen = s.merged(keys, lambda key: key)
    kept = presence(s, [(both(c, d), e) for c, key in chosen for d, e in built.get(key, ())])
    return [(both(c, kept.get(entry[:2], NEVER)), entry) for c, entry in parts]


def _object(
    s: State, g: core.ObjectConstruct, news: set[str], omega: Maybe[Binding], ctx: Context
) -> Maybe[Entry]:
    """What one class of bindings builds: first without its assignments, then each of those."""

    def build(g: core.ObjectConstruct, group: list[Binding]) -> list[Entry]:
        graphs = object_construct(g, [group] if group else [], ctx)
        found = (entry for graph in graphs for _, entry in entries(graph))
        # An edge without ends is not in its walk's graph, so no choices lead to this case.
        return [(kind, o, record) for kind, o, record in found if kind is Node or record.shape]

    def apart(mu: Binding) -> list[Entry]:
        """The object's own properties pass by the rule, which would ask about them all at once."""
        if not isinstance(o := mu[g.variable], Object) or isinstance(o.record.values, dict):
            return build(bare, [mu])
        plain = o.read_as(o.record._replace(values={}), o.home)
        own = type(o), o.id, o.record._replace(labels=EMPTY)
        return [*build(bare, [{**mu, g.variable: plain}]), own]

    if isinstance(g, core.Projection):
        return spread(s.each(omega, lambda mu: build(g, [mu])))
    given = g.assignments
    overridden = given.removed_keys.union(key for key, _ in given.properties)
    bare = replace(g, assignments=replace(given, properties=(), removed_keys=overridden))
    if given.copies and g.variable not in news:
        # One binding's copy overrides the object's own value for them all.
        parts = spread(s.each([(ALWAYS, omega)], lambda every: build(bare, s.present(every))))
    else:
        name = type(o := omega[0][1][g.variable]), getattr(o, "id", None)
        parts = [
            (c, entry)
            for c, entry in spread(s.each(omega, apart))
            if entry[:2] != name or overridden.isdisjoint(entry[2].values)
        ]
    group = Group(s, omega, {}, ctx)

    def assigned(key: str, xi: core.Grouped, mu: Binding) -> list[Entry]:
        value: Value = as_property(ctx.meaning(xi.value)({**mu, **group.totals(xi)}))
        o = object_at(mu, g.variable)
        record = Record(values={key: value}, shape=o.record.shape)
        return [(type(o), o.id, record)] if value != EMPTY and key not in given.removed_keys else []

    for key, xi in given.properties if parts else ():
        if (sigma := collected(xi)) and sigma.operand:  # a list is stored as its members
            xi = core.Grouped(sigma.operand, (), True)
        each = omega if xi.varies else [(group.exists, omega[0][1])]
        parts += s.each(each, partial(assigned, key, xi))
    return parts


def _passing(
    s: State,
    b: core.BasicConstruct,
    xi: core.Grouped,
    omega: Maybe[Binding],
    built: Graph,
    ctx: Context,
) -> Maybe[Binding]:
    shown = {g.variable for g in b.objects if not isinstance(g, core.Projection)} & mentioned(xi)

    def seen(mu: Binding) -> list[tuple[Value, Binding, Binding]]:
        key = tuple([demand(mu.get(g.variable, EMPTY)) for g in b.objects])
        return [(key, mu, {x: as_built(built, mu, x) if x in shown else mu[x] for x in mu})]

    passing: Maybe[Binding] = []
    for each in by(s.each(omega, seen), lambda triple: triple[0]).values():
        group = Group(s, [(c, nu) for c, (_, _, nu) in each], {}, ctx)
        tested = s.where(each, lambda t: holds(ctx.meaning(xi.value)({**t[2], **group.totals(xi)})))  # noqa: B023
        passing += [(c, mu) for c, (_, mu, _) in tested]
    return passing
