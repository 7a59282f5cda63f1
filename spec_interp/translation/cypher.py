"""Cypher, as Ladybug speaks it: one table of nodes, and one of edges for each set of labels."""

from collections.abc import Iterable, Iterator

from spec_interp.model.values import EMPTY, Record
from spec_interp.translation import logic
from spec_interp.translation.cypher_paths import Paths
from spec_interp.translation.layout import Sheet
from spec_interp.translation.plan import (
    Block,
    Call,
    Hop,
    Labelled,
    Match,
    Named,
    Plan,
    Subquery,
)
from spec_interp.translation.types import Kind, Type
from spec_interp.translation.writer import SQL_LIKE, Writer, clause, nested, where

_TYPES = {
    Kind.BOOLEAN: "BOOLEAN",
    Kind.INTEGER: "INT64",
    Kind.FLOAT: "DOUBLE",
    Kind.DATE: "DATE",
    Kind.TIMESTAMP: "TIMESTAMP",
}
_ESCAPES = str.maketrans({"\\": "\\\\", "'": "\\'", "\n": "\\n", "\r": "\\r"})


def _type(type: Type) -> str:
    return _TYPES.get(type.kind, "STRING") + "[]" * type.several


class Cypher(Writer):
    language = "Cypher"
    kinds = frozenset(Kind) - {Kind.TIME}
    operations = SQL_LIKE | {
        "^": "({0} ^ {1})",
        "round": "round({0}, 0)",
        "float": "CAST({0} AS DOUBLE)",
        "text": "CAST({0} AS STRING)",
        # Here + takes null for the empty string.
        "concatenate": "(CASE WHEN {0} IS NOT NULL AND {1} IS NOT NULL THEN {0} + {1} END)",
        "characters": "size({0})",
        "size": "size({0})",
        "timestamp": "CAST({0} AS TIMESTAMP)",
        "date": "CAST({0} AS DATE)",
        "only": "(CASE WHEN size({0}) = 1 THEN {0}[1] END)",
        "member": "({0} IN {1})",
        "subset": "list_has_all({1}, {0})",
        "collect": "list_sort(collect({distinct}{0}))",
    }

    def schema(self) -> Iterator[str]:
        def columns(sheet: Sheet) -> str:
            return ", ".join(f"{column.name} {_type(column.type)}" for column in sheet.columns)

        yield f"CREATE NODE TABLE Node({columns(self.layout.nodes)}, PRIMARY KEY (id))"
        for name in self.layout.edge_types.values():
            yield f"CREATE REL TABLE {name}(FROM Node TO Node, {columns(self.layout.edges)})"

    def load(self) -> list[str]:
        nodes, edges = self.layout.nodes, self.layout.edges
        names = {identifier: f"n{number}" for number, identifier in enumerate(nodes.records)}
        patterns = [
            f"({names[n]}{self.node_labels(node)} {self._properties(nodes, n, node)})"
            for n, node in nodes.records.items()
        ]
        for e, edge in edges.records.items():
            inside = f":{self.layout.edge_types[edge.labels]} {self._properties(edges, e, edge)}"
            patterns.append(f"({names[edge.source]})-[{inside}]->({names[edge.target]})")
        return [*self.schema(), *clause("CREATE", patterns)]

    def node_labels(self, node: Record) -> str:
        return ":Node"

    def _properties(self, sheet: Sheet, identifier: str, record: Record) -> str:
        cells = ((column, column.cell(identifier, record)) for column in sheet.columns)
        given = (f"{c.name}: {self.value(cell, c.type)}" for c, cell in cells if cell != EMPTY)
        return f"{{{', '.join(given)}}}"

    def literal(self, text: str, kind: Kind) -> str:
        if kind in (Kind.BOOLEAN, Kind.INTEGER, Kind.FLOAT):
            return text
        quoted = f"'{text.translate(_ESCAPES)}'"
        return quoted if kind is Kind.STRING else f"{kind.value}({quoted})"

    def call(self, call: Call) -> str:
        if call.operation in ("characters", "substring") and not call.operands[0].type.simple:
            self.lacks("counting the code points of a string that may have combining marks")
        return super().call(call)

    def null(self, type: Type) -> str:
        return f"CAST(NULL AS {_type(type)})"

    def labelled(self, test: Labelled) -> str:
        return f"({self.literal(test.label, Kind.STRING)} IN {test.element.name}.labels)"

    def subquery(self, subquery: Subquery) -> str:
        match, counted = subquery.match, subquery.type.kind is not Kind.BOOLEAN
        if match.optionals:
            self.lacks("OPTIONAL in a subquery")
        patterns, conditions = self._inner(match.block, counted)
        conditions += self.filters(match.filter)
        if patterns:
            lines = [*clause("MATCH", patterns), *where(conditions)]
            return nested("COUNT {" if counted else "EXISTS {", lines, "}")
        holds = self.operations["holds"].format(" AND ".join(conditions))
        return self.operations["if"].format(holds, 1, 0) if counted else holds

    def query(self, plan: Plan) -> Iterator[str]:
        lines = list(self._match(plan.match))
        if grouping := plan.grouping:
            totals = [f"{self.aggregate(a)} AS {a.variable.name}" for a in grouping.aggregates]
            keyword = "WITH" if totals else "WITH DISTINCT"
            lines += clause(keyword, [*map(self._named, grouping.keys), *totals])
            yield from lines + where(self.filters(plan.having))
        else:
            yield from lines + self._then(self.filters(plan.having))
        yield from clause(
            "RETURN DISTINCT" if plan.distinct else "RETURN", map(self._named, plan.columns)
        )
        yield from clause("ORDER BY", self.sort_keys(plan))
        if plan.offset:
            yield f"SKIP {plan.offset}"
        if plan.limit is not None:
            yield f"LIMIT {plan.limit}"

    def sort_keys(self, plan: Plan) -> Iterable[str]:
        return (v.name + " DESC" * down for v, down in plan.order)

    def _named(self, named: Named) -> str:
        return f"{self.bare(named.term)} AS {named.variable.name}"

    def _then(self, conditions: list[str]) -> list[str]:
        """A filter on all that came before."""
        return [*clause("WITH", self._bound), *where(conditions)] if conditions else []

    def _match(self, match: Match) -> Iterator[str]:
        block, paths = match.block, Paths(self)
        self._bound = [element.name for element in block.elements]
        patterns, conditions = self.patterns(block, counted=True)
        conditions += [paths.connected(w) for w in block.walks if not self.is_costed(w)]
        costed = [walk for walk in block.walks if self.is_costed(walk)]
        later = self.filters(block.condition)
        if not patterns:
            self._bound.append(one := self.names.numbered("one"))
            yield f"UNWIND [1] AS {one}"
        elif block.unrolls or costed:
            yield from self.main(patterns, conditions)
        else:
            yield from self.main(patterns, conditions + later)
            later = []
        for walk in costed:
            yield from paths.cheapest(walk, self._bound)
            self._bound.append(walk.cost.name)
        for unroll in block.unrolls:
            yield f"UNWIND {self.field(unroll.field)} AS {unroll.member.name}"
            self._bound.append(unroll.member.name)
        yield from self._then(later)
        for optional in match.optionals:
            patterns, conditions = self._inner(optional, counted=True)
            if patterns:  # else it binds nothing
                yield from clause("OPTIONAL MATCH", patterns) + where(conditions)
                self._bound += [element.name for element in optional.elements]
        yield from self._then(self.filters(match.filter))

    def main(self, patterns: list[str], conditions: list[str]) -> list[str]:
        return clause("MATCH", patterns) + where(conditions)

    def _inner(self, block: Block, counted: bool) -> tuple[list[str], list[str]]:
        """A block that must be a single MATCH."""
        if block.unrolls:
            self.lacks("{key = v} on a set within OPTIONAL or a subquery")
        if any(map(self.is_costed, block.walks)):
            self.lacks("the cost of a path within OPTIONAL or a subquery")
        patterns, conditions = self.patterns(block, counted)
        conditions += [Paths(self).connected(walk) for walk in block.walks]
        return patterns, conditions + self.filters(block.condition)

    def patterns(self, block: Block, counted: bool) -> tuple[list[str], list[str]]:
        patterns, conditions, placed = [], [], set()
        for hop in block.hops:
            types = self._types(hop)
            if not types:
                conditions += self.filters(logic.FALSE)
            edge = hop.edge.name + (f":{'|'.join(types)}" if types else "")
            a, b = hop.source.name, hop.target.name
            if hop.directed or not (counted and self.counts_a_loop_twice(types)):
                patterns.append(f"({a})-[{edge}]-{'>' * hop.directed}({b})")
                placed |= {hop.source, hop.target}
            else:
                s, t = self.names.numbered("source"), self.names.numbered("target")
                patterns.append(f"({s})-[{edge}]->({t})")
                either = (f"{s}.id = {x}.id AND {t}.id = {y}.id" for x, y in ((a, b), (b, a)))
                conditions.append(f"({' OR '.join(either)})")
        return [f"({n.name})" for n in block.nodes if n not in placed] + patterns, conditions

    def _types(self, hop: Hop) -> list[str]:
        types = self.layout.edge_types.items()
        return [name for labels, name in types if all(either & labels for either in hop.labels)]

    def counts_a_loop_twice(self, types: list[str]) -> bool:
        """Whether an undirected pattern over these types would."""
        edges = self.layout.edges.records.values()
        return any(
            e.source == e.target and self.layout.edge_types[e.labels] in types for e in edges
        )
