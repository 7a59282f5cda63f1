"""What a run generates: which part of the language, and what it keeps clear of."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from random import Random
from typing import Any, Self

from spec_interp.api.catalog import Catalog
from spec_interp.generators import WHOLE, Fragment, random_catalog, random_sample
from spec_interp.generators.features.sets import VALID, Features
from spec_interp.generators.samples import Sample
from spec_interp.oracle.traits import (
    IN_DATA,
    Traits,
    data_traits,
    static_traits,
    text_traits,
)

_CATALOGS = 100  # tried for one that is not avoided
_UNGUIDED = 20  # one seed in so many

# For a translation, each graph has its own mix of features: with all at once, nearly every query
# would be refused for one of them. These are the chances in percent; any other feature has 80.
_CHANCES = {
    **dict.fromkeys(("stored_paths", "several_graphs", "construct"), 0),
    **dict.fromkeys(("mixed_kinds", "tables", "walks", "views", "failures"), 10),
    **dict.fromkeys(("collections", "scalar_subqueries"), 30),
    **dict.fromkeys(("functions", "exists", "costs", "regexes", "shared_optionals"), 50),
}


def translatable(rng: Random) -> Fragment:
    switches = (name for name, value in vars(WHOLE).items() if value is True)
    chosen: dict[str, Any] = {x: rng.randrange(100) < _CHANCES.get(x, 80) for x in switches}
    return Fragment(**chosen)


def whole(rng: Random) -> Fragment:
    return WHOLE


@dataclass(frozen=True)
class Plan:
    mix: Callable[[Random], Fragment] = whole
    features: Features = VALID
    data_features: Features = VALID  # a further bound, on the data alone
    avoided: tuple[Traits, ...] = ()  # the engine seems to refuse what has all the traits of one

    def data(self, rng: Random) -> tuple[Catalog, Fragment]:
        """A catalog, and the fragment for the queries on it."""
        fragment = self.mix(rng).within(self.features)
        unwanted = self.avoided_features() | self.avoided_features(IN_DATA)
        narrower = fragment.within(self.data_features - unwanted)
        catalogs = (random_catalog(rng, narrower) for _ in range(_CATALOGS))
        fitting = (each for each in catalogs if not self.avoids(data_traits(each)))
        return next(fitting, None) or random_catalog(rng, narrower), fragment

    def sample(self, rng: Random, catalog: Catalog, fragment: Fragment) -> Sample | None:
        """None if the features are too few to make a query of."""
        if self.avoided:
            narrower = fragment.within(VALID - self.avoided_features())
            if sample := random_sample(rng, catalog, narrower, self._is_clear):
                return sample
        return random_sample(rng, catalog, fragment)

    def for_seed(self, seed: int) -> Self:
        """What is avoided is a guess. So that a wrong one hides no fault, some seeds ignore it."""
        return self if (seed + 1) % _UNGUIDED else replace(self, avoided=())

    def avoids(self, found: Traits) -> bool:
        return any(cause <= found for cause in self.avoided)

    def _is_clear(self, sample: Sample) -> bool:
        """The text is looked at first, since parsing costs more than generating."""
        if self.avoids(text_traits(sample.text)) or not sample.query_features <= VALID:
            return False
        return not self.avoids(static_traits(sample))

    def avoided_features(self, prefix: str = "") -> set[str]:
        return {name for name in VALID if frozenset([prefix + name]) in self.avoided}
