"""Random catalogs and statically valid random queries. The same seed gives the same ones."""

from random import Random

from spec_interp.api.catalog import Catalog
from spec_interp.generators import catalogs, queries
from spec_interp.generators.dice import Dice
from spec_interp.generators.fragment import WHOLE, Fragment
from spec_interp.generators.scope import outermost

__all__ = ["WHOLE", "Fragment", "random_catalog", "random_query"]


def random_catalog(rng: Random, fragment: Fragment = WHOLE) -> Catalog:
    """Small graphs, tables and parameters. The default graph is `g`."""
    return catalogs.catalog(Dice(rng.randrange), fragment)


def random_query(rng: Random, catalog: Catalog, fragment: Fragment = WHOLE) -> str:
    """A script over the catalog's names, labels, keys and values."""
    return queries.script(outermost(Dice(rng.randrange), catalog, fragment))
