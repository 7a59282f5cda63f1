"""What a script comes to: a graph, a table or a failure."""

from dataclasses import dataclass
from typing import TypeAlias

from spec_interp.model.graph import Graph
from spec_interp.model.table import Table


@dataclass(frozen=True)
class Failure:
    """A fault in the query or its data, by one of the language's codes."""

    code: str
    message: str = ""


Result: TypeAlias = Graph | Table | Failure
