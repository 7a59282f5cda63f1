"""The MATCH clause (A.2; rulings M3 to M6 and V9)."""

from collections import defaultdict
from collections.abc import Mapping

from spec_interp.model.bindings import Bindings
from spec_interp.model.errors import GCoreError
from spec_interp.model.graph import Graph
from spec_interp.model.rule import rule
from spec_interp.model.values import Home, Object, distinct_graphs
from spec_interp.rules.bindings import join, left_outer_join
from spec_interp.rules.context import Context
from spec_interp.rules.domains import Binding, object_at
from spec_interp.rules.graphs import union
from spec_interp.rules.match.patterns import basic_pattern
from spec_interp.rules.operators import holds
from spec_interp.rules.tables import table_bindings
from spec_interp.syntax import core
from spec_interp.syntax.variables import object_variables


@rule("match.clause")
def match_clause(clause: core.Match, outer: Binding, ctx: Context) -> Bindings:
    """Ω₀ = where({μ₀} ⋈ from(t), ξₜ)    Ω₁ = where(Ω₀ ⋈ ⟦γ₀⟧, ξ₀)
    Ωᵢ₊₁ = optional(Ωᵢ, γᵢ, ξᵢ)    ⟦FROM t MATCH γ₀ OPTIONAL γ₁ … γₙ⟧μ₀ = where(Ωₙ₊₁, ξ)

    The binding of the enclosing query is joined with the table and the pattern, and then each
    OPTIONAL block extends the result in turn.
    """
    omega = Bindings([outer])
    if source := clause.source:
        omega = where(join(omega, Bindings(table_bindings(source, ctx))), source.where, ctx)
    omega = block(omega, clause.block, outer, ctx)
    for later in clause.optionals:
        omega = optional(omega, later, outer, ctx)
    return where(omega, clause.filter, ctx)


def block(omega: Bindings, written: core.Block, outer: Binding, ctx: Context) -> Bindings:
    """⟦γ WHERE ξ⟧Ω = where(Ω ⋈ ⟦γ⟧, ξ), so the condition sees the earlier variables too."""
    return where(join(omega, full_pattern(written.patterns, outer, ctx)), written.where, ctx)


@rule("match.optional")
def optional(omega: Bindings, written: core.Block, outer: Binding, ctx: Context) -> Bindings:
    """optional(Ω, γ, ξ) = Ω ⟕ ⟦γ WHERE ξ⟧Ω

    Each binding is extended by every match of the block, or stays as it is if there is none.
    """
    return left_outer_join(omega, block(omega, written, outer, ctx))


@rule("match.where")
def where(omega: Bindings, xi: core.Expression | None, ctx: Context) -> Bindings:
    """where(Ω, ξ) = {μ ∈ Ω | ⟦ξ⟧μ = ⊤}

    WHERE keeps the bindings on which the condition holds.
    """
    if xi is None:
        return omega
    return Bindings([mu for mu in omega if holds(ctx.meaning(xi)(mu), xi.span)])


@rule("match.full-pattern")
def full_pattern(gamma: tuple[core.Located, ...], outer: Binding, ctx: Context) -> Bindings:
    """⟦β₁, …, βₙ⟧ = ⟦β₁⟧ ⋈ … ⋈ ⟦βₙ⟧

    Each pattern is matched on its own graph, and the matches are joined on shared variables.
    """
    on = {beta: location(beta.location, outer, ctx) for beta in gamma}
    omega = Bindings([{}])
    for beta in gamma:
        for alpha in beta.patterns:
            omega = join(omega, basic_pattern(alpha, on[beta], ctx))
    return at_home(omega, homes(on))


@rule("match.home")
def homes(on: Mapping[core.Located, Graph]) -> dict[str, Home]:
    """home(μ(x)) = {H | the block has a pattern with x on H}

    An object's labels and properties are read from all the graphs on which it was matched.
    """
    matched_on = defaultdict(list)
    for beta, graph in on.items():
        for x in (x for alpha in beta.patterns for x in object_variables(alpha)):
            matched_on[x].append(graph)
    return {x: distinct_graphs(graphs) for x, graphs in matched_on.items()}


def at_home(omega: Bindings, home: Mapping[str, Home]) -> Bindings:
    """Ω with each object read at its home. One matched on a single graph is there already."""
    shared = [x for x in home if len(home[x]) > 1]
    if not shared:
        return omega
    return Bindings({**mu, **{x: object_at(mu, x).at(home[x]) for x in shared}} for mu in omega)


@rule("match.location")
def location(place: core.Location, outer: Binding, ctx: Context) -> Graph:
    """⟦α ON gid⟧ = ⟦α⟧graph(gid)    ⟦α ON homeof(x, …)⟧ = ⟦α⟧home(μ₀(x))    ⟦α⟧ = ⟦α⟧G

    A pattern is matched on the graph named by ON or else the default graph, but a pattern used as a
    condition is matched where its first bound object was.
    """
    match place:
        case core.GraphId():
            return ctx.graphs[place]
        case core.HomeOf(variables):
            for x in variables:
                if isinstance(o := outer.get(x), Object) and o.home:
                    return union(o.home, ctx.warn_at(place.span))
    if ctx.default is None:
        hint = "load one with -g NAME=PATH (in Python, graphs=), or name a graph with ON"
        raise GCoreError("catalog", "there is no default graph", place.span, hint)
    return ctx.default
