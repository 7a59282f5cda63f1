"""Classes of bindings, and the new identifier that a class may get (A.3; rulings C1, C2, I2)."""

from collections import defaultdict
from collections.abc import Iterable
from hashlib import blake2b
from typing import TypeAlias

from spec_interp.model.containers import Bag
from spec_interp.model.rule import rule
from spec_interp.model.values import EMPTY, Object, Value, spell
from spec_interp.rules.context import Context, Meaning
from spec_interp.rules.domains import Binding, Group, demand
from spec_interp.syntax import core

Classes: TypeAlias = dict[tuple[Value, ...], Bag[Binding]]  # each Ω′ under its Ω′(Γ)


@rule("construct.grp")
def grp(omega: Iterable[Binding], gamma: Iterable[Meaning]) -> Classes:
    """grp(Ω, Γ) = Ω / ∼    μ₁ ∼ μ₂ ⇔ ⟦ξ⟧μ₁ = ⟦ξ⟧μ₂ for every ξ ∈ Γ

    Bindings fall into one group if they agree on every grouping expression.
    """
    keys = list(gamma)
    groups: Classes = defaultdict(Bag)
    for mu in omega:
        groups[tuple([key(mu) for key in keys])].append(mu)
    return groups


@rule("construct.grp")
def classes(g: core.ObjectConstruct, omega: Group) -> Classes:
    """grp(Ω, g) = grp({μ ∈ Ω | μ binds x and, for an edge, its ends}, {x})    where g builds x

    A construct has one group of bindings for each object that it builds.
    """
    needed = {g.variable, g.x, g.y} if isinstance(g, core.EdgeConstruct) else {g.variable}

    def identity(mu: Binding) -> Value:
        # Two homes may disagree on an object's shape, and the union of the parts must see that.
        o = demand(mu[g.variable])
        return (o.kind, o.id, o.record.shape) if isinstance(o, Object) else o

    return grp((mu for mu in omega if needed <= mu.keys()), [identity])


def value_of(x: str) -> Meaning:
    """A variable as a member of Γ."""
    return lambda mu: demand(mu[x]) if x in mu else EMPTY


@rule("construct.new")
def new(site: int | str, x: str, key: Value, ctx: Context) -> str:
    """new(x, κ) = new(x′, κ′) ⇔ x = x′ and κ = κ′

    Each variable, at each place in the script, has for each key an identifier that nothing else
    has.
    """
    arguments = spell((ctx.namespace.salt, site, x, key))
    return ctx.choices.identifier(ctx.namespace.prefix + digest(arguments), key)


def digest(arguments: str) -> str:
    return blake2b(arguments.encode(), digest_size=10).hexdigest()
