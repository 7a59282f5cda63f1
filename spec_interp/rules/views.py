"""PATH views (A.4; ruling P6)."""

from collections import defaultdict
from dataclasses import replace

from spec_interp.model.containers import Bag
from spec_interp.model.errors import GCoreError
from spec_interp.model.graph import Graph
from spec_interp.model.literals import Number
from spec_interp.model.rule import rule
from spec_interp.model.values import Cost, Path, Value, describe
from spec_interp.rules.context import Context
from spec_interp.rules.domains import Binding, Steps, Walk, exact, object_at
from spec_interp.rules.paths import by_start, walk_order
from spec_interp.rules.queries import heads
from spec_interp.syntax import core


@rule("views.segments")
def segments(view: core.PathView, graph: Graph, ctx: Context) -> Steps:
    """seg(v, a, b) = the first of {(walk(μ), cost(μ)) | μ ∈ ⟦v⟧H, μ(x₀) = a, μ(xₙ) = b}

    From one node to another, a PATH view offers only its cheapest match.
    """
    ctx = within(view, graph, ctx)
    between: dict[tuple[str, str], Bag[Walk]] = defaultdict(Bag)
    for mu in ctx.evaluator.bindings(view, {}, ctx):
        walk = walk_of(view, mu, segment_cost(view, ctx.meaning(view.cost)(mu)))
        if graph.has_walk(walk.sequence):
            between[walk.nodes[0], walk.nodes[-1]].append(walk)
    ordered = (walks.sorted(walk_order) for walks in between.values())
    return by_start(ctx.choices.segment(view, graph, walks) for walks in ordered)


def within(view: core.PathView, graph: Graph, ctx: Context) -> Context:
    """Within a view, the default graph is that of the pattern that uses it."""
    return heads(view.heads, replace(ctx, default=graph))


@rule("views.walk")
def walk_of(view: core.PathView, mu: Binding, cost: Cost) -> Walk:
    """walk(μ) = [μ(x₀)] · w₁ ⋯ wₙ    where wᵢ leads along μ(zᵢ) from μ(xᵢ₋₁) to μ(xᵢ)

    A match walks the view's first pattern from left to right, whichever way the arrows point.
    """
    sequence = [object_at(mu, view.start).id]
    for variable, node, leftward in view.links:
        link = object_at(mu, variable)
        if isinstance(link, Path):
            forward = link.walk[0] == sequence[-1] and not leftward
            sequence += link.walk[1:] if forward else link.walk[-2::-1]
        else:
            sequence += link.id, object_at(mu, node).id
    return Walk(cost, tuple(sequence[::2]), tuple(sequence[1::2]))


@rule("views.cost")
def segment_cost(view: core.PathView, cost: Value) -> Cost:
    """cost(μ) = ⟦ξ⟧μ if that is one number > 0, else err(cost)

    The COST of a match must be a positive number, so that a cheapest walk always exists.
    """
    if not isinstance(cost, Number) or cost <= 0:
        message = f"the COST of `{view.name}` must be a positive number, not {describe(cost)}"
        hint = "leave such matches out with WHERE, or give a default with coalesce(…)"
        raise GCoreError("cost", message, view.cost.span, hint)
    return exact(cost)
