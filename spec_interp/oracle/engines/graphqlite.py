"""GraphQLite, through Cypher. APSW brings an SQLite that can load it on any Python."""

from collections.abc import Iterator

from spec_interp.oracle.engines import Execute
from spec_interp.translation.cypher import Cypher
from spec_interp.translation.plan import Block
from spec_interp.translation.types import Kind, Type


class OpenCypher(Cypher):
    """Without a schema, and with no edge twice in one MATCH."""

    language = "GraphQLite's Cypher"
    kinds = Cypher.kinds - {Kind.DATE, Kind.TIMESTAMP}
    operations = {name: text for name, text in Cypher.operations.items() if "list_" not in text} | {
        "concatenate": "({0} + {1})",
        "float": "toFloat({0})",
        "text": "toString({0})",
        "round": "round({0})",
        "lower": "toLower({0})",
        "upper": "toUpper({0})",
        "substring": "substring({0}, {1} - 1, {2})",
        "only": "(CASE WHEN size({0}) = 1 THEN {0}[0] END)",
        "contains": "({0} CONTAINS {1})",
        "starts_with": "({0} STARTS WITH {1})",
        "ends_with": "({0} ENDS WITH {1})",
    }

    def schema(self) -> Iterator[str]:
        return iter(())

    def null(self, type: Type) -> str:
        return "null"

    def patterns(self, block: Block, counted: bool) -> tuple[list[str], list[str]]:
        if block.walks:
            self.lacks("a path, which may repeat an edge,")
        if len(block.hops) > 1:
            self.lacks("two edges, which may be the same,")
        return super().patterns(block, counted)

    def counts_a_loop_twice(self, types: list[str]) -> bool:
        return False


NEEDS = ("graphqlite", "apsw")
LANGUAGE = OpenCypher


def connect() -> "Execute":
    import json

    import apsw
    import graphqlite  # type: ignore[import-untyped]

    connection = apsw.Connection(":memory:")
    connection.enable_load_extension(True)
    connection.load_extension(graphqlite.loadable_path())

    def execute(statement: str) -> list[list[object]]:
        answer = json.loads(connection.execute("SELECT cypher(?)", (statement,)).get)
        return [list(row.values()) for row in answer] if isinstance(answer, list) else []

    return execute
