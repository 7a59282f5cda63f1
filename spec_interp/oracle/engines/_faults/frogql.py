"""froGQL 0.6."""

from collections.abc import Iterator
from typing import ClassVar

from spec_interp.oracle.engines._faults import avoid
from spec_interp.oracle.engines.frogql import FroGql
from spec_interp.translation.functions import as_float
from spec_interp.translation.plan import Block, Call, Element, Labelled, Plan, Subquery, free, parts
from spec_interp.translation.types import NUMBERS
from spec_interp.translation.writer import INFIX


class Careful(FroGql):
    labels: ClassVar = {"start": ":", "joint": "&"}  # label-union, negated-label

    def query(self, plan: Plan) -> Iterator[str]:
        if grouping := plan.grouping:
            totals = {total.variable for total in grouping.aggregates}
            for call in (part for part in parts(plan.columns) if isinstance(part, Call)):
                if call.operation not in INFIX and totals.intersection(free(call)):
                    avoid("nested-aggregate")
            if not grouping.keys and self._lacks_something(plan.match.block):
                avoid("empty-count")
        return super().query(plan)

    def _lacks_something(self, block: Block) -> bool:
        """Whether the graph has no node, or none of a label or no edge of a type of the block."""
        graph = self.layout.graph
        used = {self.layout.edge_types[edge.labels] for edge in graph.edges.values()}
        tested = {part.label for part in parts(block) if isinstance(part, Labelled)}
        no_edge = any(used.isdisjoint(self.step(hop).types) for hop in block.hops)
        return not graph.nodes or no_edge or not tested.issubset(self.layout.node_labels)

    def shares_in_patterns(self, block: Block, ends: set[Element]) -> bool:
        nests = any(isinstance(part, Subquery) for part in parts(block))
        return nests or super().shares_in_patterns(block, ends)  # nested-exists

    def optional(self, block: Block) -> str:
        if "\nWHERE " in (text := super().optional(block)):
            avoid("optional-where")
        return text

    def call(self, call: Call) -> str:
        kinds = {operand.type.kind for operand in call.operands}
        if call.operation in ("=", "<", "<=", ">", ">=") and kinds == set(NUMBERS):  # integer-float
            call = Call(call.operation, tuple(as_float("", x) for x in call.operands), call.type)
        return super().call(call)
