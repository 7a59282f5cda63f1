"""The algebra of bindings (A.1; rulings V1 and V9)."""

from spec_interp.model.bindings import Bindings
from spec_interp.model.errors import GCoreError
from spec_interp.model.rule import rule
from spec_interp.model.values import Object, meet
from spec_interp.rules.domains import Binding, Outcome, demand


@rule("bindings.compatible")
def compatible(mu1: Binding, mu2: Binding) -> bool:
    """μ₁ ∼ μ₂ ⇔ μ₁(x) = μ₂(x) for every x ∈ dom(μ₁) ∩ dom(μ₂)

    Two bindings are compatible if they agree on every variable that both bind.
    """
    return all(mu1[x] == mu2[x] for x in mu1 if x in mu2)


@rule("bindings.merge")
def merge(mu1: Binding, mu2: Binding) -> Binding:
    """(μ₁ ∪ μ₂)(x) = μ₁(x) or μ₂(x), whichever is defined

    The merge of two compatible bindings has the variables of both.
    """
    merged = dict(mu1.items())
    for x, value in mu2.items():
        merged[x] = kept(merged[x], value) if x in merged else value
    return merged


@rule("bindings.merge")
def kept(first: Outcome, second: Outcome) -> Outcome:
    """(μ₁ ∪ μ₂)(x) = μ₁(x) if that is an object, else μ₁(x) ⊓ μ₂(x)

    Where both bind a variable, an object stays as first matched, and 1 wins over 1.0.
    """
    return first if isinstance(first, Object | GCoreError) else meet(first, demand(second))


@rule("bindings.union")
def union(left: Bindings, right: Bindings) -> Bindings:
    """Ω₁ ∪ Ω₂ = {μ | μ ∈ Ω₁ or μ ∈ Ω₂}

    The union has each binding of either side, once.
    """
    return left | right


@rule("bindings.join")
def join(left: Bindings, right: Bindings) -> Bindings:
    """Ω₁ ⋈ Ω₂ = {μ₁ ∪ μ₂ | μ₁ ∈ Ω₁, μ₂ ∈ Ω₂, μ₁ ∼ μ₂}

    The join merges each left binding with each right one that agrees with it.
    """
    return Bindings(merge(mu1, mu2) for mu1, mu2 in left.pairs(right) if compatible(mu1, mu2))


@rule("bindings.semijoin")
def semijoin(left: Bindings, right: Bindings) -> Bindings:
    """Ω₁ ⋉ Ω₂ = {μ₁ | μ₁ ∈ Ω₁, μ₂ ∈ Ω₂, μ₁ ∼ μ₂}

    The semijoin keeps the left bindings that agree with some right one.
    """
    return Bindings(mu1 for mu1, mu2 in left.pairs(right) if compatible(mu1, mu2))


@rule("bindings.difference")
def difference(left: Bindings, right: Bindings) -> Bindings:
    """Ω₁ ∖ Ω₂ = {μ ∈ Ω₁ | μ ∉ Ω₁ ⋉ Ω₂}

    The difference keeps the left bindings that agree with no right one.
    """
    return left - semijoin(left, right)


@rule("bindings.left-outer-join")
def left_outer_join(left: Bindings, right: Bindings) -> Bindings:
    """Ω₁ ⟕ Ω₂ = (Ω₁ ⋈ Ω₂) ∪ (Ω₁ ∖ Ω₂)

    A left binding is extended by each right one that agrees with it, or else stays as it is.
    """
    return union(join(left, right), difference(left, right))
