"""Cypher, as Ladybug speaks it: one table of nodes, and one of edges for each set of labels.

It matches walks, and a subquery or OPTIONAL is a single MATCH.
"""

from typing import ClassVar

from spec_interp.translation import regexes
from spec_interp.translation.layout import NO_EDGE, Sheet
from spec_interp.translation.opencypher import BASICS, OpenCypher, weight_of
from spec_interp.translation.plan import Call, Reading, Walk
from spec_interp.translation.runs import Run, run_of
from spec_interp.translation.types import LAST_CHARACTER, Kind, Type
from spec_interp.translation.writer import clause

LONGEST = 30  # edges; Ladybug's default bound, at which a bare * stops without a word
_TYPES = {
    Kind.BOOLEAN: "BOOLEAN",
    Kind.INTEGER: "INT64",
    Kind.FLOAT: "DOUBLE",
    Kind.DATE: "DATE",
    Kind.TIMESTAMP: "TIMESTAMP",
}


def _type(type: Type) -> str:
    return _TYPES.get(type.kind, "STRING") + "[]" * (type.several + type.listed)


def _one_of(function: str) -> str:
    """An index beyond the end is an error here, and a slice is not."""
    along = f"properties({function}({{p}}), '{{column}}')"
    return f"list_any_value(list_slice({along}, {{i}} + 1, {{i}} + 1))"


class Cypher(OpenCypher):
    language = "Cypher"
    kinds = frozenset(Kind) - {Kind.TIME}
    labels: ClassVar = {}
    sorts_lists = counts_a_loop_twice = True
    matches_trails = False
    operations = BASICS | {
        "round": "round({0}, 0)",
        "float": "CAST({0} AS DOUBLE)",
        "text": "CAST({0} AS STRING)",
        # Here + takes null for the empty string.
        "concatenate": "(CASE WHEN {0} IS NOT NULL AND {1} IS NOT NULL THEN {0} + {1} END)",
        "timestamp": "CAST({0} AS TIMESTAMP)",
        "date": "CAST({0} AS DATE)",
        "only": "(CASE WHEN size({0}) = 1 THEN {0}[1] END)",
        "subset": "list_has_all({1}, {0})",
        "collect": "list_sort(collect({distinct}{0}))",
        "all rows": f"LIMIT {2**31}",  # WITH sorts only before SKIP or LIMIT
        "nodes": "properties(nodes({p}), 'id')",
        "edges": "properties(rels({p}), 'id')",
        "one of nodes": _one_of("nodes"),
        "one of edges": _one_of("rels"),
        "total": "list_sum(list_transform(rels({p}), {edge} -> {cost}))",
    }

    def load(self) -> list[str]:
        def columns(sheet: Sheet) -> str:
            return ", ".join(f"{column.name} {_type(column.type)}" for column in sheet.columns)

        schema = [f"CREATE NODE TABLE Node({columns(self.layout.nodes)}, PRIMARY KEY (id))"]
        for name in (*self.layout.edge_types.values(), NO_EDGE):
            schema += [f"CREATE REL TABLE {name}(FROM Node TO Node, {columns(self.layout.edges)})"]
        return schema + super().load()

    def literal(self, text: str, kind: Kind) -> str:
        is_timestamp = kind is Kind.TIMESTAMP
        return f"timestamp({self.quoted(text)})" if is_timestamp else super().literal(text, kind)

    def null(self, type: Type) -> str:
        return f"CAST(NULL AS {_type(type)})"

    def call(self, call: Call) -> str:
        if call.operation in ("characters", "substring") and not call.operands[0].type.simple:
            self.lacks("counting the code points of a string that may have combining marks")
        return super().call(call)

    def enclosed(self, clauses: list[str], imported: list[str], counted: bool) -> str:
        if len(clauses) > 1 or not clauses[0].startswith("MATCH"):
            self.lacks("a subquery with OPTIONAL, {key = v} on a set, or a path that is read")
        return super().enclosed(clauses, imported, counted)

    def path_mode(self, run: Run, k: int) -> str:
        self._within_reach(run)
        return ""

    def _within_reach(self, run: Run) -> None:
        if run.most is None or run.most > LONGEST:
            self.lacks(f"a path that may need more than {LONGEST} edges")

    def _shortest(self, run: Run) -> str | None:
        """SHORTEST never joins a node to itself, so it serves only where the empty walk does."""
        if run.least or run.most is not None or (run.weight and not weight_of(run)):
            return None
        self._within_reach(run.bounded(1, self.layout))
        most = min(max(regexes.enough(run.regex, self.layout.reach), 1), LONGEST)
        return f"* WSHORTEST({weight_of(run)})" if run.weight else f"* SHORTEST 1..{most}"

    def as_pattern(self, walk: Walk) -> tuple[str, str] | None:
        run = run_of(walk.regex, self.layout)
        if run and walk.k is None and (length := self._shortest(run)):
            return "", run.steps[0].edge(length=length)
        return super().as_pattern(walk)

    def searched(self, walk: Walk, run: Run, readings: dict[str, Reading]) -> list[str] | None:
        if not (length := self._shortest(run)):
            return None
        a, b, p = walk.source.name, walk.target.name, walk.name
        same, found = f"{a}.id = {b}.id", self.names.numbered("found")

        def value(reading: Reading) -> str:
            empty = {"nodes": f"[{a}.id]", "edges": "CAST([] AS STRING[])"}.get(reading.what, "0")
            if reading.column:
                is_start = (reading.what, reading.index) == ("nodes", 0)
                empty = f"{a}.{reading.column.name}" if is_start else self.null(reading.type)
            return f"CASE WHEN {same} THEN {empty} ELSE {self.read(reading, run)} END"

        values = {alias: value(reading) for alias, reading in readings.items()}
        kept = self.kept(values | {found: f"length({p})"})
        match = f"OPTIONAL MATCH {p} = ({a}){run.steps[0].edge(length=length)}({b})"
        return [match, *kept, f"WHERE {same} OR {found} IS NOT NULL"]

    def first(self, walk: Walk, match: str, values: dict[str, str], order: list[str]) -> list[str]:
        """Without CALL, the walks of each row are collected."""
        rows, one = list(self.bound), self.names.numbered("walk")
        # Nor does it sort by lists. No identifier has the last character in it.
        end, (cost, *edges) = self.quoted(LAST_CHARACTER), order
        keys = [cost, *(f"list_to_string({end}, {ids}) + {end}" for ids in edges)]
        listed = [match, *self.kept(values), *clause("ORDER BY", keys), self.template("all rows")]
        fields = ", ".join(f"{alias}: {alias}" for alias in values)
        listed += clause("WITH", [*rows, f"collect({{{fields}}}) AS {one}s"])
        listed += [f"UNWIND list_slice({one}s, 1, {walk.k}) AS {one}"]
        self.bound = rows
        return listed + clause("WITH", [*rows, *(f"{one}.{alias} AS {alias}" for alias in values)])
