"""What a run generates: which part of the language, and what it keeps clear of."""

from collections.abc import Callable
from dataclasses import dataclass
from random import Random
from typing import Any

from spec_interp.api.catalog import Catalog
from spec_interp.generators import WHOLE, Fragment, random_catalog, random_samples
from spec_interp.generators.features.sets import VALID, Features
from spec_interp.generators.samples import Sample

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

    def data(self, rng: Random) -> tuple[Catalog, Fragment]:
        """A catalog, and the fragment for the queries on it."""
        fragment = self.mix(rng).within(self.features)
        return random_catalog(rng, fragment), fragment

    def sample(self, rng: Random, catalog: Catalog, fragment: Fragment) -> Sample | None:
        """None if the features are too few to make a query of."""
        return next(random_samples(rng, catalog, fragment), None)
