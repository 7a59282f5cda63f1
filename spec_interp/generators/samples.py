"""A query with its data, and what follows from the two."""

from dataclasses import dataclass
from functools import cached_property

from spec_interp.api.catalog import Catalog
from spec_interp.api.evaluation import execute
from spec_interp.api.query import Query, parse
from spec_interp.generators.features.detection import of_data, of_query, of_result
from spec_interp.generators.features.sets import Features
from spec_interp.model.errors import GCoreError, ignore
from spec_interp.model.graph import Graph
from spec_interp.model.limits import Limits
from spec_interp.model.result import Failure, Result
from spec_interp.model.table import Table

# A query that needs more is not worth its time, and an engine may fairly be slow on it.
LIMITS = Limits(bindings=20_000)
SMALL = 12  # nodes: a larger graph has more values, and its queries are kept from blowing up
CLUSTER = 48  # nodes: no edge leaves such a part of a larger graph, so no node reaches more


@dataclass(frozen=True)
class Sample:
    text: str
    catalog: Catalog
    limits: Limits = LIMITS

    @cached_property
    def query(self) -> Query:
        return parse(self.text, limits=self.limits)

    @cached_property
    def result(self) -> Result:
        try:
            return execute(self.query, self.catalog, limits=self.limits, on_warning=ignore).result
        except GCoreError as error:
            return Failure(error.code, error.message)

    @property
    def is_large(self) -> bool:
        return any(len(graph.nodes) > SMALL for graph in self.catalog.graphs.values())

    @property
    def fails(self) -> bool:
        return isinstance(self.result, Failure)

    @property
    def non_empty(self) -> bool:
        if isinstance(self.result, Graph):
            return bool(self.result.nodes)
        return isinstance(self.result, Table) and bool(self.result.cells)

    @cached_property
    def query_features(self) -> Features:
        """A query that is refused has only the feature of its refusal."""
        try:
            return of_query(self.query, self.catalog, self.limits)
        except GCoreError as error:
            return of_result(Failure(error.code))

    @cached_property
    def features(self) -> Features:
        return self.query_features | of_data(self.catalog) | of_result(self.result)
