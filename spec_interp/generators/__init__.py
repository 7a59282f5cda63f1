"""Random catalogs and statically valid random queries. The same seed gives the same ones."""

from collections.abc import Callable
from contextlib import suppress
from random import Random

from spec_interp.api.catalog import Catalog
from spec_interp.generators import catalogs, queries
from spec_interp.generators.bias import FOR_ENGINES, Bias
from spec_interp.generators.dice import Dice, Lacking
from spec_interp.generators.fragment import WHOLE, Fragment
from spec_interp.generators.samples import Sample
from spec_interp.generators.scope import outermost

__all__ = ["WHOLE", "Fragment", "random_catalog", "random_query", "random_sample"]

_ATTEMPTS = 50


def random_catalog(rng: Random, fragment: Fragment = WHOLE, bias: Bias = FOR_ENGINES) -> Catalog:
    """Graphs, tables and parameters. The default graph is `g`."""
    return catalogs.catalog(Dice(rng.randrange), fragment, bias)


def random_query(rng: Random, catalog: Catalog, fragment: Fragment = WHOLE) -> str:
    """A script over the catalog's names, labels, keys and values."""
    if sample := random_sample(rng, catalog, fragment):
        return sample.text
    raise ValueError("the fragment leaves out so much that no query could be written")


def random_sample(
    rng: Random,
    catalog: Catalog,
    fragment: Fragment,
    wanted: Callable[[Sample], bool] = lambda _: True,
    bias: Bias = FOR_ENGINES,
) -> Sample | None:
    """None if many attempts gave none. The generators steer clear of the features that are left
    out, but only for speed: what decides is the features that a script turns out to have."""
    found = None
    for _ in range(_ATTEMPTS):
        with suppress(Lacking):
            text = queries.script(outermost(Dice(rng.randrange), catalog, fragment, bias))
            if wanted(sample := Sample(text, catalog)) and fragment.admits(sample):
                found = sample
                # If it had to be evaluated, we can as well favour results that show something.
                if not fragment.without or sample.non_empty or sample.fails or rng.randrange(2):
                    break
    return found
