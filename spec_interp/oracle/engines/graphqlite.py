"""GraphQLite, through Cypher. APSW brings an SQLite that can load it on any Python."""

import math
from typing import ClassVar, NoReturn

from spec_interp.oracle.engines import Execute
from spec_interp.translation.opencypher import OpenCypher, unescaped
from spec_interp.translation.plan import Block, Subquery
from spec_interp.translation.types import Kind
from spec_interp.translation.writer import SQL_LIKE

_LACKING = ("labelled", "subset", "collect")


class GraphQLite(OpenCypher):
    """It never matches an edge twice, even in two clauses, and it documents no subqueries."""

    language = "GraphQLite's Cypher"
    kinds = OpenCypher.kinds - {Kind.DATE, Kind.TIME, Kind.TIMESTAMP}
    labels: ClassVar = {}
    most_in_one_pattern = math.inf
    operations = {op: text for op, text in OpenCypher.operations.items() if op not in _LACKING} | {
        "sum": SQL_LIKE["sum"]
    }

    def quoted(self, text: str) -> str:
        return unescaped(text)

    def subquery(self, subquery: Subquery) -> NoReturn:
        self.lacks("a subquery or a pattern as a condition")

    def simplified(self, block: Block, counted: bool) -> Block:
        if block.walks:
            self.lacks("a path, which may repeat an edge,")
        if len(block.hops) > 1:
            self.lacks("two edges, which may be the same,")
        return block


NEEDS = ("graphqlite", "apsw")
LANGUAGE = GraphQLite


def connect() -> "Execute":
    import json

    import apsw
    import graphqlite

    connection = apsw.Connection(":memory:")
    connection.enable_load_extension(True)
    connection.load_extension(graphqlite.loadable_path())

    def execute(statement: str) -> list[list[object]]:
        answer = json.loads(connection.execute("SELECT cypher(?)", (statement,)).get)
        return [list(row.values()) for row in answer] if isinstance(answer, list) else []

    return execute
