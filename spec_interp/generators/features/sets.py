"""Sets of features. Each set holds whatever its members need."""

from collections.abc import Iterable

from spec_interp.generators.features.levels import FEATURES, LEVEL_OF, LEVELS

Features = frozenset[str]


def up_to(level: int) -> Features:
    return frozenset(name for name, own in LEVEL_OF.items() if own <= level)


EVERY = up_to(len(LEVELS))
VALID = up_to(len(LEVELS) - 1)  # all that a valid query on valid data can have


def level_of(features: Iterable[str]) -> int:
    return max((LEVEL_OF[name] for name in features), default=1)


def in_order(features: Iterable[str]) -> list[str]:
    """By level, and after what they need."""
    wanted = set(features)
    return [name for name in FEATURES if name in wanted]


def with_needs(names: Iterable[str]) -> Features:
    found, pending = set(), list(names)
    while pending:
        found.add(name := pending.pop())
        pending += FEATURES[name].needs.split()
    return frozenset(found)


def without(features: Features, names: Iterable[str]) -> Features:
    """What needs one of the names goes too."""
    gone = set(names)
    return frozenset(name for name in features if gone.isdisjoint(_NEEDS[name]))


_NEEDS = {name: with_needs([name]) for name in FEATURES}
