"""The semantic domains."""

from collections.abc import Callable, Mapping, Sequence
from fractions import Fraction
from typing import NamedTuple, TypeAlias, TypeVar, TypeVarTuple, cast

from spec_interp.model.bindings import Binding as Binding
from spec_interp.model.bindings import Outcome as Outcome
from spec_interp.model.errors import GCoreError
from spec_interp.model.values import Cost, Object

Ts = TypeVarTuple("Ts")
T = TypeVar("T")

Group: TypeAlias = Sequence[Binding]  # Ω once MATCH is done, or Ω′; no rule depends on its order


def attempt(function: Callable[[*Ts], T], *args: *Ts) -> T | GCoreError:
    """The function's result or its failure. Passing a limit is no failure of the query's."""
    try:
        return function(*args)
    except GCoreError as error:
        if error.code == "limit":
            raise
        return error


def demand(outcome: T | GCoreError) -> T:
    if isinstance(outcome, GCoreError):
        raise outcome
    return outcome


class Walk(NamedTuple):
    """A walk [a₁, e₁, …, aₙ₊₁], as its nodes and its edges, at some cost."""

    cost: Cost
    nodes: tuple[str, ...]
    edges: tuple[str, ...] = ()

    @property
    def sequence(self) -> tuple[str, ...]:
        both = [*self.nodes, *self.edges]
        both[::2], both[1::2] = self.nodes, self.edges
        return tuple(both)

    def then(self, other: "Walk") -> "Walk":
        return Walk(self.cost + other.cost, self.nodes + other.nodes[1:], self.edges + other.edges)


Steps: TypeAlias = Mapping[str, Sequence[Walk]]  # walks, by their first node


def exact(number: int | float) -> Cost:
    return Fraction(number) if isinstance(number, float) else number


def object_at(mu: Binding, x: str) -> Object:
    """μ(x), where x is known to be bound to an object."""
    return cast(Object, mu[x])
