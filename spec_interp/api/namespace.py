"""What keeps new identifiers apart from all others (ruling I2)."""

from functools import cached_property
from hashlib import blake2b
from itertools import chain, count

from spec_interp.api.catalog import Catalog
from spec_interp.api.query import Query
from spec_interp.model.deadline import checked
from spec_interp.model.graph import Graph
from spec_interp.model.values import spell


class Namespace:
    """Worked out on first use: most queries make no new object."""

    def __init__(self, query: Query, catalog: Catalog) -> None:
        self._query = query
        self._catalog = catalog

    @cached_property
    def prefix(self) -> str:
        taken = set().union(*(graph.derived(_prefixes) for graph in self._catalog.graphs.values()))
        return next(prefix for n in count(1) if (prefix := f"_:{n}.") not in taken)

    @cached_property
    def salt(self) -> str:
        script = spell((str(self._query), *sorted(self._catalog.parameters.items())))
        return blake2b(script.encode(), digest_size=10).hexdigest()


def _prefixes(graph: Graph) -> set[str]:
    identifiers = checked(chain(graph.nodes, graph.edges, graph.paths))
    return {o.partition(".")[0] + "." for o in identifiers if o.startswith("_:")}
