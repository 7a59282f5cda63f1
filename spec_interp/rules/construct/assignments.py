"""SET and REMOVE (A.3; ruling C5): the labels and properties ⟦S⟧ of a constructed object."""

from functools import reduce

from spec_interp.model.containers import Bag
from spec_interp.model.errors import located
from spec_interp.model.python import as_property
from spec_interp.model.rule import rule
from spec_interp.model.values import BARE, EMPTY, Record, Value, members
from spec_interp.rules.aggregates import over_group
from spec_interp.rules.context import Context
from spec_interp.rules.domains import Group, demand
from spec_interp.rules.functions import an_object
from spec_interp.syntax import core


def assigned(x: str, s: core.Assignments, group: Group, ctx: Context) -> Record:
    """The record of the one object that x has in the group, after the assignments S."""
    own, copied = _united((x,), group), _united(s.copies, group)
    return Record(labels(own, copied, s), properties(own, copied, s, group, ctx), own.shape)


def _united(variables: tuple[str, ...], group: Group) -> Record:
    """λ and σ of every value that the variables have in the group."""
    if not variables:
        return BARE
    # By id, not by equality: equal objects may have different homes.
    values = Bag({id(mu[y]): mu[y] for y in variables for mu in group if y in mu}.values())
    records = Bag([an_object("a copy", o).record for v in values for o in members(demand(v))])
    return reduce(Record.unite, records) if records else BARE


@rule("construct.labels")
def labels(own: Record, copied: Record, s: core.Assignments) -> frozenset[str]:
    """λ_S = (own ∪ copied ∪ added) ∖ removed

    An object keeps its labels, gains those that are copied or set, and loses those removed.
    """
    return (own.labels | copied.labels | s.labels) - s.removed_labels


@rule("construct.properties")
def properties(
    own: Record, copied: Record, s: core.Assignments, group: Group, ctx: Context
) -> dict[str, Value]:
    """σ_S(k) = ∅ if k is removed, else ⋃ ⟦ξ⟧Ω′ if k is set, else copied(k), else own(k)

    Key by key, REMOVE beats SET, SET beats a copy, and a copy beats the object's own value.
    """
    given: dict[str, Value] = {}
    for key, xi in s.properties:
        with located(xi.span):
            given[key] = as_property((given.get(key, EMPTY), over_group(xi, group, {}, ctx)))
    values = {**own.values, **copied.values, **given}
    return {k: value for k, value in values.items() if k not in s.removed_keys and value != EMPTY}
