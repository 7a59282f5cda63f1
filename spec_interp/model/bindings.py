"""Sets of bindings. What is done with them is in `rules`; here is only how they are kept."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Set
from itertools import chain, repeat
from typing import TypeAlias

from pyrsistent import PMap, pmap

from spec_interp.model.containers import Bag
from spec_interp.model.deadline import checked
from spec_interp.model.errors import GCoreError
from spec_interp.model.limits import hold, most_held
from spec_interp.model.values import Value, spell

# A value, or the failure to get one, which counts only if the value turns out to be needed.
Outcome: TypeAlias = Value | GCoreError
Binding: TypeAlias = Mapping[str, Outcome]  # μ. An unbound variable is absent.


def spelled(mu: Binding) -> str:
    """A text that equal bindings share and different ones do not."""
    texts = {x: v.code if isinstance(v, GCoreError) else spell(v) for x, v in mu.items()}
    return ascii(sorted(texts.items()))


class Bindings(Set[Binding]):
    """Ω, a set of persistent maps. It counts against the limits in force as it is filled."""

    __slots__ = ("_listed", "_members")

    def __init__(self, mus: Iterable[Binding] = ()) -> None:
        self._members: dict[Binding, None] = {}
        self._listed: Bag[Binding] | None = None
        members, most = self._members, most_held()
        for mu in checked(mus):
            members[_persistent(mu)] = None
            if len(members) > most:
                hold(len(members))

    def __iter__(self) -> Iterator[Binding]:
        """In a fixed order, so that of several errors the same one is reported on every run."""
        if self._listed is None:
            listed = Bag(self._members)
            self._listed = listed.sorted(spelled) if len(listed) > 1 else listed
        return iter(self._listed)

    def __len__(self) -> int:
        return len(self._members)

    def __contains__(self, mu: object) -> bool:
        return isinstance(mu, Mapping) and _persistent(mu) in self._members

    def __or__(self, other: Bindings) -> Bindings:  # type: ignore[override]
        return Bindings(chain(self._members, other._members))

    def __sub__(self, other: Bindings) -> Bindings:  # type: ignore[override]
        return Bindings(mu for mu in checked(self._members) if mu not in other._members)

    def __repr__(self) -> str:
        return f"Bindings({list(map(dict, self))})"

    def pairs(self, other: Bindings) -> Iterator[tuple[Binding, Binding]]:
        """Ω₁ × Ω₂, less the pairs that differ on a variable which every binding has.

        If the sides share no other variable, each pair left gives their join a binding of its
        own. So a join that would pass a limit is then refused at once, before it is built.
        """
        if not (self and other):
            return iter(())
        ours, theirs = self._domains(), other._domains()
        everywhere = frozenset.intersection(*ours, *theirs)
        alike = defaultdict(list)
        for mu2 in checked(other._members):
            alike[tuple([mu2[x] for x in everywhere])].append(mu2)
        partners = [
            (mu1, alike.get(tuple([mu1[x] for x in everywhere]), ()))
            for mu1 in checked(self._members)
        ]
        if everywhere == frozenset.union(*ours) & frozenset.union(*theirs):
            hold(sum(len(others) for _, others in partners))
        each = (zip(repeat(mu1), others) for mu1, others in checked(partners))
        return checked(chain.from_iterable(each))

    def _domains(self) -> set[frozenset[str]]:
        return set(map(frozenset, checked(self._members)))


def _persistent(mu: Binding) -> Binding:
    return mu if type(mu) is PMap else pmap(mu)
