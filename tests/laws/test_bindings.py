"""The algebra of bindings."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from spec_interp.model.bindings import Bindings
from spec_interp.model.literals import TRUE
from spec_interp.rules.bindings import (
    compatible,
    difference,
    join,
    left_outer_join,
    merge,
    semijoin,
    union,
)
from tests.laws.helpers import examples

mus = st.dictionaries(st.sampled_from("xyz"), st.sampled_from([1, 1.0, TRUE, "1"]), min_size=1)
omegas = st.lists(mus, max_size=4).map(Bindings)
UNIT, NONE = Bindings([{}]), Bindings([])


@pytest.mark.rules("bindings.compatible", "bindings.merge")
@examples(2)
@given(mus, mus)
def test_merge(witness, mu1, mu2):
    """Compatibility is symmetric, and a merge extends both sides, keeping the integer."""
    assert compatible(mu1, mu1)
    assert compatible(mu1, mu2) == compatible(mu2, mu1)
    if compatible(mu1, mu2):
        merged = merge(mu1, mu2)
        assert merged == mu1 | mu2
        integers = {x for mu in (mu1, mu2) for x in mu if type(mu[x]) is int}
        assert {x for x in merged if type(merged[x]) is int} == integers
        witness(any(type(mu1.get(x)) is float or type(mu2.get(x)) is float for x in integers))


@pytest.mark.rules("bindings.compatible")
def test_compatibility_is_not_transitive():
    """Counterexample: the empty binding is compatible with two that are not with each other."""
    assert compatible({"x": 1}, {})
    assert compatible({}, {"x": TRUE})
    assert not compatible({"x": 1}, {"x": TRUE})


@pytest.mark.rules("bindings.join", "bindings.compatible")
@examples(2)
@given(omegas, omegas)
def test_join_by_definition(witness, a, b):
    """Ω₁ ⋈ Ω₂ holds each union of a μ₁ and a μ₂ that is still a function."""
    unions = [{*mu1.items(), *mu2.items()} for mu1 in a for mu2 in b]
    functions = [dict(pairs) for pairs in unions if len(dict(pairs)) == len(pairs)]
    assert join(a, b) == Bindings(functions)
    witness(0 < len(functions) < len(unions))


@pytest.mark.rules("bindings.join")
@examples(2)
@given(omegas, omegas, omegas)
def test_join_is_a_commutative_monoid(witness, a, b, c):
    """⋈ is commutative and associative, with the unit {μ∅} and the zero ∅."""
    assert join(a, b) == join(b, a)
    assert join(join(a, b), c) == join(a, join(b, c))
    assert join(a, UNIT) == a
    assert join(a, NONE) == NONE
    witness(join(join(a, b), c) not in (NONE, a, b, c))


@pytest.mark.rules("bindings.join")
def test_join_is_not_idempotent():
    """Counterexample: Ω ⋈ Ω is larger than Ω if its bindings have different domains."""
    omega = Bindings([{"x": 1}, {"y": 2}])
    assert join(omega, omega) == Bindings([{"x": 1}, {"y": 2}, {"x": 1, "y": 2}])


@pytest.mark.rules("bindings.union", "bindings.join")
@examples(2)
@given(omegas, omegas, omegas)
def test_union(witness, a, b, c):
    """∪ is commutative, associative and idempotent, and ⋈ distributes over it."""
    assert union(a, b) == union(b, a)
    assert union(union(a, b), c) == union(a, union(b, c))
    assert union(a, a) == a == union(a, NONE)
    assert join(a, union(b, c)) == union(join(a, b), join(a, c))
    witness(join(a, b) - join(a, c) and join(a, c) - join(a, b))


@pytest.mark.rules("bindings.semijoin", "bindings.difference")
@examples(2)
@given(omegas, omegas)
def test_semijoin_and_difference_split_the_left_side(witness, a, b):
    """Ω₁ ⋉ Ω₂ and Ω₁ ∖ Ω₂ split Ω₁ into the bindings that join and those that do not."""
    joining = Bindings(mu for mu in a if join(Bindings([mu]), b))
    assert semijoin(a, b) == joining
    assert difference(a, b) == a - joining
    witness(joining not in (NONE, a))


@pytest.mark.rules("bindings.difference", "bindings.union")
@examples(2)
@given(omegas, omegas, omegas)
def test_difference(witness, a, b, c):
    """Ω₁ ∖ (Ω₂ ∪ Ω₃) = (Ω₁ ∖ Ω₂) ∖ Ω₃, and Ω ∖ {μ∅} = ∅."""
    assert difference(a, union(b, c)) == difference(difference(a, b), c)
    assert difference(a, UNIT) == NONE
    witness(a != difference(a, b) != difference(a, union(b, c)))


@pytest.mark.rules("bindings.left-outer-join")
@examples(2)
@given(omegas, omegas, omegas)
def test_left_outer_join(witness, a, b, c):
    """⟕ loses no left binding, has the right units ∅ and {μ∅}, and distributes on its left."""
    assert all(any({*mu.items()} <= {*big.items()} for big in left_outer_join(a, b)) for mu in a)
    assert left_outer_join(a, NONE) == a == left_outer_join(a, UNIT)
    assert left_outer_join(union(a, c), b) == union(left_outer_join(a, b), left_outer_join(c, b))
    witness(join(a, b) and difference(a, b))


@pytest.mark.rules("bindings.left-outer-join")
def test_left_outer_join_is_not_associative():
    """Counterexample: ⟕ is not associative, and does not distribute over ∪ on its right."""
    a, b, c = Bindings([{"x": 1}]), Bindings([{"y": 1}]), Bindings([{"x": 2}])
    assert left_outer_join(left_outer_join(a, b), c) == Bindings([{"x": 1, "y": 1}])
    assert left_outer_join(a, left_outer_join(b, c)) == a
    assert left_outer_join(a, union(b, c)) == Bindings([{"x": 1, "y": 1}])
    assert left_outer_join(a, c) == a
