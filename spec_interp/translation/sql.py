"""SQL, as DuckDB speaks it: a table of nodes and one of edges, and a CTE for each path part."""

import re
from collections.abc import Iterator

from spec_interp.syntax import core
from spec_interp.translation import expressions, logic, regexes
from spec_interp.translation.layout import Sheet
from spec_interp.translation.plan import (
    Block,
    Call,
    Element,
    Field,
    Labelled,
    Match,
    Named,
    Plan,
    Reading,
    Subquery,
    Term,
    Variable,
    Walk,
)
from spec_interp.translation.types import Kind, Type
from spec_interp.translation.writer import SQL_LIKE, Writer, clause, nested, where

_TYPES = {
    Kind.BOOLEAN: "BOOLEAN",
    Kind.INTEGER: "BIGINT",
    Kind.FLOAT: "DOUBLE",
    Kind.DATE: "DATE",
    Kind.TIME: "TIME",
    Kind.TIMESTAMP: "TIMESTAMP",
}
_MOST_ROWS = 2_000_000  # of a recursion


def _type(type: Type) -> str:
    return _TYPES.get(type.kind, "VARCHAR") + "[]" * type.several


class Sql(Writer):
    language = "SQL"
    operations = SQL_LIKE | {
        "^": "pow({0}, {1})",
        "round": "round({0})",
        "float": "CAST({0} AS DOUBLE)",
        "bigint": "CAST({0} AS BIGINT)",
        "text": "CAST({0} AS VARCHAR)",
        "concatenate": "({0} || {1})",
        "characters": "length({0})",
        "size": "len({0})",
        "sortable": "{0}",
        "timestamp": "CAST({0} AS TIMESTAMP)",
        "date": "CAST({0} AS DATE)",
        "only": "(CASE WHEN len({0}) = 1 THEN {0}[1] END)",
        "member": "list_contains({1}, {0})",
        "subset": "list_has_all({1}, {0})",
        "collect": "coalesce(list_sort(list({distinct}{0}) FILTER (WHERE ({0}) IS NOT NULL)), [])",
    }

    def load(self) -> list[str]:
        nodes, edges = self.layout.nodes, self.layout.edges
        return [*self._table("node", nodes, ()), *self._table("edge", edges, ("source", "target"))]

    def _table(self, name: str, sheet: Sheet, ends: tuple[str, ...]) -> Iterator[str]:
        columns = [f"{column.name} {_type(column.type)}" for column in sheet.columns]
        yield f"CREATE TABLE {name} ({', '.join(columns + [f'{end} VARCHAR' for end in ends])})"
        rows = []
        for identifier, record in sheet.records.items():
            cells = [(column.cell(identifier, record), column.type) for column in sheet.columns]
            cells += [(end, sheet.id.type) for end in record.shape]
            written = ("NULL" if v == logic.NULL.value else self.value(v, t) for v, t in cells)
            rows.append(f"({', '.join(written)})")
        yield from clause(f"INSERT INTO {name} VALUES", rows)

    def literal(self, text: str, kind: Kind) -> str:
        match kind:
            case Kind.BOOLEAN | Kind.INTEGER:
                return text
            case Kind.FLOAT:  # without an exponent it would be a DECIMAL
                return text if "e" in text else f"{text}e0"
            case Kind.STRING if not text.isprintable():
                pieces = re.findall(r"[ -~]+|.", text, re.DOTALL)
                quoted = (self.literal(p, kind) if p.isprintable() else _chr(p) for p in pieces)
                return f"concat({', '.join(quoted)})"
        return f"{_TYPES.get(kind, '')} '{text.replace(chr(39), chr(39) * 2)}'".lstrip()

    def null(self, type: Type) -> str:
        return f"CAST(NULL AS {_type(type)})"

    def call(self, call: Call) -> str:
        # Small literals are 32-bit integers, and so would be the sum or product of two.
        large = call.type.kind is Kind.INTEGER and call.type.size >= 2**31
        if large and call.operation in ("+", "-", "*", "negate", "abs"):
            wide = Call("bigint", call.operands[:1], call.operands[0].type)
            call = Call(call.operation, (wide, *call.operands[1:]), call.type)
        return super().call(call)

    def variable(self, variable: Variable) -> str:
        if not isinstance(variable, Reading):
            return self._columns.get(variable.name, variable.name)
        if variable.what == "length":
            return f"len({variable.name}.edges)"
        whole = f"{variable.name}.{variable.what}"
        if variable.index is None or variable.column is None:
            return whole
        one, column = f"{whole}[{variable.index + 1}]", variable.column
        found = f"(SELECT {column.name} FROM {variable.what[:-1]} WHERE id = {one})"
        return one if column.holds == "id" else f"coalesce({found})"  # keeps its parentheses

    def labelled(self, test: Labelled) -> str:
        label = self.literal(test.label, Kind.STRING)
        return f"list_contains({test.element.name}.labels, {label})"

    def subquery(self, subquery: Subquery) -> str:
        lines = self._match(subquery.match, logic.TRUE)
        if subquery.type.kind is Kind.BOOLEAN:
            return nested("EXISTS (", ["SELECT 1", *lines], ")")
        return nested("CAST((", ["SELECT count(*)", *lines], ") AS BIGINT)")

    def query(self, plan: Plan) -> Iterator[str]:
        self._tables: list[str] = []  # common table expressions
        self._columns: dict[str, str] = {}
        source = self._match(plan.match, logic.TRUE if plan.grouping else plan.having)
        if grouping := plan.grouping:
            keys = list(map(self._named, grouping.keys))
            totals = [f"{self.aggregate(a)} AS {a.variable.name}" for a in grouping.aggregates]
            by = clause("GROUP BY", (key.variable.name for key in grouping.keys))
            groups = self._define("groups", [*clause("SELECT", keys + totals), *source, *by])
            source = [f"FROM {groups}", *where(self.filters(plan.having))]
        select = clause(
            "SELECT DISTINCT" if plan.distinct else "SELECT", map(self._named, plan.columns)
        )
        yield from clause("WITH RECURSIVE", self._tables)
        yield from select + source
        directions = {False: "NULLS LAST", True: "DESC NULLS FIRST"}
        yield from clause("ORDER BY", (f"{v.name} {directions[down]}" for v, down in plan.order))
        if plan.limit is not None:
            yield f"LIMIT {plan.limit}"
        if plan.offset:
            yield f"OFFSET {plan.offset}"

    def _named(self, named: Named) -> str:
        return f"{self.bare(named.term)} AS {named.variable.name}"

    def _define(self, name: str, lines: list[str]) -> str:
        name = self.names.numbered(name)
        self._tables.append(nested(f"{name} AS (", lines, ")"))
        return name

    def _match(self, match: Match, also: Term) -> list[str]:
        tables, conditions = self._block(match.block)
        lines = [f"FROM {' CROSS JOIN '.join(tables or ['(SELECT 1)'])}"]
        for optional in match.optionals:
            tables, on = self._block(optional)
            if tables:  # else it binds nothing
                joined = f"({' CROSS JOIN '.join(tables)})" if len(tables) > 1 else tables[0]
                lines += [f"LEFT JOIN {joined}", *where(on or ["true"], "ON")]
        return lines + where([*conditions, *self.filters(logic.all_of([match.filter, also]))])

    def _block(self, block: Block) -> tuple[list[str], list[str]]:
        tables = [f"{element.kind.value} {element.name}" for element in block.elements]
        conditions = []
        for hop in block.hops:
            forwards = _connects(hop.edge.name, hop.source, hop.target)
            backwards = _connects(hop.edge.name, hop.target, hop.source)
            conditions.append(forwards if hop.directed else f"({forwards} OR {backwards})")
            edge = Field(hop.edge, self.layout.edges.id, Type(Kind.EDGE))
            conditions += self.filters(expressions.has_labels(edge, hop.labels))
        for unroll in block.unrolls:
            owner, name = unroll.field.element, unroll.member.name
            members = f"SELECT id, unnest({unroll.field.column.name}) AS member"
            tables.append(f"({members} FROM {owner.kind.value}) {name}")
            conditions.append(f"{name}.id = {owner.name}.id")
            self._columns[name] = f"{name}.member"
        for walk in block.walks:
            pairs = self._pairs(walk.regex, walk)
            if not walk.directed:
                back = (
                    f"SELECT {', '.join(['target', 'source', *self._carried(walk)])} FROM {pairs}"
                )
                both = [f"SELECT * FROM {pairs}", "UNION ALL", f"{back} WHERE source <> target"]
                pairs = self._define("pairs", both)
            tables.append(f"{pairs} {walk.name}")
            conditions.append(_connects(walk.name, walk.source, walk.target))
        return tables, conditions + self.filters(block.condition)

    def _carried(self, walk: Walk) -> list[str]:
        """The columns that a table of walks has besides their ends."""
        if self.shows_ties(walk) or walk.k != 1:
            return ["cost", "nodes", "edges"]
        return ["cost"] * self.is_chosen(walk)

    def _pairs(self, r: core.Regex, walk: Walk) -> str:
        """A table of the k cheapest walks of r between each pair of nodes.

        Those of the whole are made of those of its parts. A view has one segment for a pair.
        """
        k = 1 if isinstance(r, core.ViewSymbol) else walk.k
        return self._define("pairs", self._cheapest(self._walks(r, walk), walk, k))

    def _cheapest(self, lines: list[str], walk: Walk, k: int | None, *more: str) -> list[str]:
        """Ties go by the edges' identifiers, so that the choice is the same wherever it is made."""
        if not (carried := self._carried(walk)):
            return [nested("SELECT DISTINCT source, target FROM (", lines, ")")]
        keys = [*carried[1:], *more]
        columns = ", ".join(["source, target, min(cost) AS cost", *keys])
        rank = "row_number() OVER (PARTITION BY source, target ORDER BY min(cost), edges)"
        return [
            nested(f"SELECT {columns} FROM (", lines, ")"),
            f"GROUP BY {', '.join(['source, target', *keys])}",
            *[f"QUALIFY {rank} <= {k}"] * ("edges" in carried),
        ]

    def _walks(self, r: core.Regex, walk: Walk) -> list[str]:
        def select(source: str, target: str, cost: str, nodes: str, edges: str, *more: str) -> str:
            values = {"cost": f"CAST({cost} AS {_type(walk.cost)})", "nodes": nodes, "edges": edges}
            carried = [f"{values[name]} AS {name}" for name in self._carried(walk)]
            columns = [f"{source} AS source", f"{target} AS target", *carried, *more]
            return clause("SELECT", columns)[0]

        def listed(cost: str, along: list[str], *more: str) -> str:
            nodes, edges = (f"CAST([{', '.join(along[i::2])}] AS VARCHAR[])" for i in (0, 1))
            return select(along[0], along[-1], cost, nodes, edges, *more)

        lists = "a.nodes || b.nodes[2:]", "a.edges || b.edges"
        joined = "a.source", "b.target", "a.cost + b.cost", *lists
        match r:
            case core.EdgeSymbol(labels, negated, inverse):
                names = ", ".join(self.literal(label, Kind.STRING) for label in sorted(labels))
                test = f"{'NOT ' * negated}coalesce(list_has_any(labels, [{names}]), false)"
                step = listed(
                    "1", ["edge.source", "edge.id", "edge.target"][:: -1 if inverse else 1]
                )
                return [f"{step} FROM edge", *where([test] if labels else [])]
            case core.NodeSymbol(label):
                test = self.labelled(Labelled(Element("node", Kind.NODE), label))
                return [f"{listed('0', ['id'])} FROM node WHERE {test}"]
            case core.ViewSymbol(view):
                segments = dict(walk.views)[view]
                if not segments.along and "edges" in self._carried(walk):
                    self.lacks("a walk over a PATH view that has a path in it")
                source = self._match(Match(segments.block, (), logic.TRUE), logic.TRUE)
                along = segments.along or (segments.start, segments.end)
                return [listed(self.bare(segments.cost), [f"{o.name}.id" for o in along]), *source]
            case core.Alternation(parts):
                return [" UNION ".join(f"SELECT * FROM {self._pairs(p, walk)}" for p in parts)]
            case core.Concatenation([first, *others]):
                rest = others[0] if len(others) == 1 else core.Concatenation(tuple(others))
                tables = f"{self._pairs(first, walk)} a JOIN {self._pairs(rest, walk)} b"
                return [select(*joined), f"FROM {tables} ON a.target = b.source"]
        assert isinstance(r, core.Repetition)
        before = len(self._tables)
        step, name = self._pairs(r.body, walk), self.names.numbered("walks")
        if len(self._tables) > before + 1:  # else its parts are worked out anew in every round
            self._tables[-1] = self._tables[-1].replace(" AS (", " AS MATERIALIZED (", 1)
        # UNION ends the recursion once no row is new, so steps are counted only as far as needed.
        steps, levels, bound = f"least(a.steps + 1, {r.least})", r.least + 1, []
        nodes, k = self.layout.reach, walk.k or 1
        if r.most is not None or self.is_chosen(walk):
            levels = regexes.enough(r, k * nodes)
            steps, bound = "a.steps + 1", [f"a.steps < {levels}"]
        if levels * k * nodes * len(self.layout.graph.nodes) > _MOST_ROWS:
            every = core.Repetition(r.body, 0, regexes.enough(r, k * nodes))
            if walk.views or regexes.count(every, self.layout) >= regexes.MOST_WALKS:
                self.lacks(f"a repetition that may need more than {_MOST_ROWS:,} rows")
        longer = [
            select(*joined, f"{steps} AS steps"),
            f"FROM {name} a JOIN {step} b ON a.target = b.source",
            *where(bound),
        ]
        if self.is_chosen(walk):
            longer = self._cheapest(longer, walk, walk.k, "steps")
        start = f"{listed('0', ['id'], '0 AS steps')} FROM node"
        self._tables.append(nested(f"{name} AS (", [start, "UNION", *longer], ")"))
        enough = where([f"steps >= {r.least}"] if r.least else [])
        return [f"SELECT * EXCLUDE (steps) FROM {name}", *enough]


def _connects(link: str, source: Element, target: Element) -> str:
    return f"{link}.source = {source.name}.id AND {link}.target = {target.name}.id"


def _chr(character: str) -> str:
    return f"chr({ord(character)})"
