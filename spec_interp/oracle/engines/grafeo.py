"""Grafeo, through GQL."""

from typing import Any, ClassVar

from spec_interp.model.values import Record
from spec_interp.oracle.engines import Execute
from spec_interp.syntax import core
from spec_interp.translation.gql import Gql
from spec_interp.translation.opencypher import OpenCypher
from spec_interp.translation.runs import run_of
from spec_interp.translation.types import Kind
from spec_interp.translation.writer import escaped

_AS_IN_CYPHER = ["%", "contains", "only", "member", "subset", "round", "substring", "total"]
_AS_IN_CYPHER += ["nodes", "edges", "one of nodes", "one of edges"]


class Grafeo(Gql):
    """It has Cypher's lists, and searches for shortest paths only along one edge pattern."""

    language = "Grafeo's GQL"
    labels: ClassVar = Gql.labels | {"start": " IS "}
    operations = Gql.operations | {
        **{name: OpenCypher.operations[name] for name in _AS_IN_CYPHER},
        **{part: f"{part}({{0}})" for part in ("year", "month", "day")},
        "timestamp": "datetime(toString({0}))",
    }

    def node_labels(self, node: Record) -> str:
        return super().node_labels(node).replace("&", ":")

    def literal(self, text: str, kind: Kind) -> str:
        return escaped(text, "'") if kind is Kind.STRING else super().literal(text, kind)

    def enclosed(self, clauses: list[str], imported: list[str], counted: bool) -> str:
        kinds = ("MATCH", "OPTIONAL MATCH")
        if not (clauses[0].startswith("MATCH") and all(c.startswith(kinds) for c in clauses)):
            self.lacks("a subquery that is more than patterns and their conditions")
        return super().enclosed(clauses, imported, counted)

    def expression(self, r: core.Regex, repeated: bool = False) -> str | None:
        run = run_of(r, self.layout)
        return super().expression(r) if run and len(run.steps) == 1 else None


NEEDS = ("grafeo",)
PYTHON = (3, 12)
LANGUAGE = Grafeo


def connect() -> "Execute":
    import grafeo

    database: Any = grafeo.GrafeoDB()
    return lambda statement: [list(row.values()) for row in database.execute(statement)]
