"""SPARQL 1.1. Nodes and edges are resources, and a step triple for each edge serves paths.

Null is an unbound variable or an error, which spreads through an expression as null does.
"""

import json
from collections.abc import Iterator
from dataclasses import replace
from urllib.parse import quote

from spec_interp.model.values import Record, ordered
from spec_interp.syntax import core
from spec_interp.syntax.desugar.regexes import symbols
from spec_interp.translation import expressions, logic, regexes
from spec_interp.translation.layout import Column
from spec_interp.translation.plan import (
    Aggregate,
    Block,
    Call,
    Element,
    Field,
    Hop,
    Labelled,
    Match,
    Named,
    Plan,
    Subquery,
    Term,
    Variable,
    Walk,
)
from spec_interp.translation.types import LAST_CHARACTER, Kind, Type
from spec_interp.translation.writer import INFIX, Writer, clause, escaped, nested, spelled

_PREFIXES = ["PREFIX : <urn:g-core:>", "PREFIX xsd: <http://www.w3.org/2001/XMLSchema#>"]
_TYPES = {Kind.DATE: "xsd:date", Kind.TIME: "xsd:time", Kind.TIMESTAMP: "xsd:dateTime"}
_NULL = "COALESCE()"  # the first of no values, which is an error
_MOST_COPIES = 30  # of a symbol, when a bounded repetition is written out

# MIN and MAX cannot skip an unbound value, so it is replaced by one that never wins.
_GREATEST = {
    Kind.BOOLEAN: "true",
    Kind.INTEGER: str(2**62),
    Kind.FLOAT: '"INF"^^xsd:double',
    Kind.DATE: '"9999-12-31"^^xsd:date',
    Kind.TIME: '"23:59:59.999999"^^xsd:time',
    Kind.TIMESTAMP: '"9999-12-31T23:59:59.999999"^^xsd:dateTime',
}


class Sparql(Writer):
    language = "SPARQL"
    operations = INFIX | {
        "and": " && ",
        "or": " || ",
        "not": "(! {0})",
        "absent": "(! COALESCE(isLiteral({0}), false))",
        "present": "COALESCE(isLiteral({0}), false)",
        "holds": "COALESCE({0}, false)",
        "if": "IF({0}, {1}, {2})",
        "coalesce": "COALESCE({0}, {1})",
        "negate": "(- {0})",
        "round": "IF(({0}) < 0, - ROUND(- ({0})), ROUND({0}))",
        "float": "xsd:double({0})",
        "text": "STR({0})",
        "timestamp": 'xsd:dateTime(CONCAT(STR({0}), "T00:00:00"))',
        "date": "STRDT(SUBSTR(STR({0}), 1, 10), xsd:date)",
        "concatenate": "CONCAT({0}, {1})",
        "characters": "STRLEN({0})",
        "substring": "SUBSTR({0}, {1}, {2})",
        "lower": "LCASE({0})",
        "upper": "UCASE({0})",
        "trim": 'REPLACE({0}, "^ +| +$", "")',
        "contains": "CONTAINS({0}, {1})",
        "starts_with": "STRSTARTS({0}, {1})",
        "ends_with": "STRENDS({0}, {1})",
        **{f: f"{f.upper()}({{0}})" for f in ("abs", "floor", "ceil", "year", "month", "day")},
        **{f: f"{f.upper()}({{distinct}}{{0}})" for f in ("count", "sum", "avg", "min", "max")},
    }

    def load(self) -> list[str]:
        triples = []
        for kind in (Kind.NODE, Kind.EDGE):
            for identifier, record in self.layout.sheet(kind).records.items():
                facts = " ; ".join(self._facts(kind, identifier, record))
                triples.append(f"{_resource(kind.value, identifier)} {facts} .")
        for edge in self.layout.edges.records.values():
            source, target = (_resource("node", end) for end in edge.shape)
            triples.append(f"{source} :{self.layout.edge_types[edge.labels]} {target} .")
        for identifier, record in self.layout.nodes.records.items():
            node = _resource("node", identifier)
            triples += [f"{node} {_resource('is', x)} {node} ." for x in sorted(record.labels)]
        return ["\n".join([*_PREFIXES, nested("INSERT DATA {", triples, "}")])]

    def _facts(self, kind: Kind, identifier: str, record: Record) -> Iterator[str]:
        yield f"a :{kind.value}"
        for end, node in zip(("source", "target"), record.shape, strict=False):
            yield f":{end} {_resource('node', node)}"
        for column in self.layout.sheet(kind).columns:
            texts = [spelled(m, column.type.kind) for m in ordered(column.cell(identifier, record))]
            members = [self.literal(text, column.type.kind) for text in texts]
            yield from (f":{column.name} {member}" for member in members)
            if members and column.type.several:  # what an expression asks of a whole set
                yield f":set_{column.name} {self.literal(json.dumps(texts), Kind.STRING)}"
                yield f":size_{column.name} {len(members)}"
                yield from [f":only_{column.name} {members[0]}"] * (len(members) == 1)

    def literal(self, text: str, kind: Kind) -> str:
        if kind in (Kind.BOOLEAN, Kind.INTEGER):
            return text
        if kind is Kind.FLOAT:  # without an exponent it would be a decimal
            return text if "e" in text else f"{text}e0"
        quoted = escaped(text, '"')
        return f"{quoted}^^{_TYPES[kind]}" if kind in _TYPES else quoted

    def null(self, type: Type) -> str:
        return _NULL

    def variable(self, variable: Variable) -> str:
        return f"?{variable.name}"

    def field(self, field: Field, facet: str = "") -> str:
        predicate = _predicate(field.column, facet)
        self._wanted.setdefault(field.element, {})[predicate] = field.column
        return f"?{field.element.name}__{predicate}"

    def labelled(self, test: Labelled) -> str:
        return f"EXISTS {{ {self._has_label(test)} }}"

    def _has_label(self, test: Labelled) -> str:
        return f"?{test.element.name} :labels {self.literal(test.label, Kind.STRING)} ."

    def call(self, call: Call) -> str:
        match call.operation, call.operands:
            case "absent" | "present" as which, [Variable() | Field() as operand]:
                return f"{'!' * (which == 'absent')}BOUND({self.term(operand)})"
            case "size" | "only" as facet, [Field() as field]:
                return self.field(field, facet)
            case "member", [sought, Field() as field]:
                m = f"?{self.names.numbered('member')}"
                test = f"FILTER(BOUND({self.field(field)}) && {m} = {self.term(sought)})"
                return f"EXISTS {{ ?{field.element.name} :{field.column.name} {m} {test} }}"
        return super().call(call)

    def subquery(self, subquery: Subquery) -> str:
        if subquery.type.kind is not Kind.BOOLEAN:
            self.lacks("a correlated COUNT")
        return nested("EXISTS {", self._match(subquery.match, logic.TRUE, counted=False), "}")

    def aggregate(self, total: Aggregate) -> str:
        operand = total.operand
        if operand is None or (not operand.type.optional and total.function in ("min", "max")):
            return super().aggregate(total)
        count = self.count(total)
        if total.function == "count":
            return count
        if not operand.type.optional:
            return f"IF({count} > 0, {super().aggregate(total)}, {_NULL})"
        greatest = _GREATEST.get(operand.type.kind, self.literal(LAST_CHARACTER, Kind.STRING))
        neutral = {"min": greatest, "max": ":least"}.get(total.function, "0")
        function = "sum" if total.function == "avg" else total.function
        text = self.template(function).format(
            f"COALESCE({self.bare(operand)}, {neutral})", distinct="DISTINCT " * total.distinct
        )
        text += f" / {count}" * (total.function == "avg")
        return f"IF({count} > 0, {text}, {_NULL})"

    def count(self, total: Aggregate) -> str:
        return super().aggregate(replace(total, function="count"))

    def query(self, plan: Plan) -> Iterator[str]:
        self._wanted: dict[Element, dict[str, Column]] = {}
        # A pattern fetches the properties that terms read, so those are written first.
        columns = list(map(self._named, plan.columns))
        if grouping := plan.grouping:
            binds = [f"BIND{self._named(key)}" for key in grouping.keys]
            totals = [f"({self.aggregate(a)} AS ?{a.variable.name})" for a in grouping.aggregates]
            keys = [self.variable(key.variable) for key in grouping.keys]
            pattern = nested("WHERE {", [*self._match(plan.match, logic.TRUE), *binds], "}")
            groups = [*clause("SELECT", keys + totals, ""), pattern, *clause("GROUP BY", keys, "")]
            lines = [nested("{", groups, "}"), *self._filter(plan.having)]
        else:
            lines = self._match(plan.match, plan.having)
        yield from _PREFIXES
        yield from clause("SELECT DISTINCT" if plan.distinct else "SELECT", columns, "")
        yield nested("WHERE {", lines, "}")
        order = []
        for v, down in plan.order:  # unbound is least here
            order += [f"{'ASC' if down else 'DESC'}(BOUND(?{v.name}))"] * v.type.optional
            order.append(f"{'DESC' if down else 'ASC'}(?{v.name})")
        yield from clause("ORDER BY", order, "")
        if plan.limit is not None:
            yield f"LIMIT {plan.limit}"
        if plan.offset:
            yield f"OFFSET {plan.offset}"

    def _named(self, named: Named) -> str:
        return f"({self.bare(named.term)} AS ?{named.variable.name})"

    def _filter(self, condition: Term) -> list[str]:
        return [f"FILTER({self.bare(part)})" for part in logic.conjuncts(condition)]

    def _match(self, match: Match, also: Term, counted: bool = True) -> list[str]:
        """From the end backwards, so that each block knows what later ones read."""
        lines = self._filter(logic.all_of([match.filter, also]))
        for optional in reversed(match.optionals):
            lines.insert(0, nested("OPTIONAL {", self._block(optional, counted), "}"))
        return self._block(match.block, counted) + lines

    def _block(self, block: Block, counted: bool) -> list[str]:
        lines = [f"?{node.name} a :node ." for node in block.nodes]
        tests = [block.condition]
        for hop in block.hops:
            e, a, b = (f"?{element.name}" for element in (hop.edge, hop.source, hop.target))
            forwards = f"{e} :source {a} ; :target {b} ."
            backwards = f"{e} :source {b} ; :target {a} ."
            lines.append(forwards if hop.directed else _either(forwards, backwards, hop))
            edge = Field(hop.edge, self.layout.edges.id, Type(Kind.EDGE))
            tests.append(expressions.has_labels(edge, hop.labels))
        for unroll in block.unrolls:
            field = unroll.field
            lines.append(f"?{field.element.name} :{field.column.name} ?{unroll.member.name} .")
        for walk in block.walks:
            forwards = self._pairs(walk, walk.source, walk.target, counted)
            backwards = self._pairs(walk, walk.target, walk.source, counted)
            lines.append(forwards if walk.directed else _either(forwards, backwards, walk))
        conjuncts = logic.conjuncts(logic.all_of(tests))
        lines += [self._has_label(test) for test in conjuncts if isinstance(test, Labelled)]
        filters = [f"FILTER({self.bare(c)})" for c in conjuncts if not isinstance(c, Labelled)]
        for element in block.elements:
            for predicate, column in self._wanted.get(element, {}).items():
                triple = f"?{element.name} :{predicate} ?{element.name}__{predicate} ."
                maybe = column.type.optional or column.type.several
                lines.append(f"OPTIONAL {{ {triple} }}" if maybe else triple)
        return lines + filters

    def _pairs(self, walk: Walk, source: Element, target: Element, counted: bool) -> str:
        if self.is_chosen(walk):
            self.lacks("a path's walk or cost, or k SHORTEST,")
        if sum(copies for _, copies in symbols(walk.regex)) > _MOST_COPIES:
            self.lacks(f"a path expression of more than {_MOST_COPIES} symbols")
        a, path, b = f"?{source.name}", self._path(walk.regex), f"?{target.name}"
        if not counted or path.endswith(("*", "+", "?")):  # only these give each pair once
            return f"{a} {path} {b} ."
        ends = " ".join(dict.fromkeys((a, b)))
        return f"{{ SELECT DISTINCT {ends} WHERE {{ {a} {path} {b} }} }}"

    def _path(self, r: core.Regex) -> str:
        match r:
            case core.EdgeSymbol(inverse=inverse):
                types = [f":{name}" for name in regexes.edge_types(r, self.layout)]
                forwards = f"({'|'.join(types)})" if len(types) > 1 else types[0]
                return f"(^{forwards})" if inverse else forwards
            case core.NodeSymbol(label):
                return _resource("is", label)
            case core.Concatenation(parts):
                return f"({'/'.join(map(self._path, parts))})"
            case core.Alternation(parts):
                return f"({'|'.join(map(self._path, parts))})"
            case core.Repetition(body, least, most):
                step = self._path(body)
                step = f"({step})" if step.endswith(("*", "+", "?")) else step
                if most is None:
                    steps = [step] * (least - 1) + [step + ("+" if least else "*")]
                else:
                    steps = [step] * least + [f"{step}?"] * (most - least) or [":nothing?"]
                return f"({'/'.join(steps)})" if len(steps) > 1 else steps[0]
        self.lacks("a PATH view")


def _either(forwards: str, backwards: str, link: Hop | Walk) -> str:
    """What joins a node to itself counts once."""
    differ = f"FILTER(?{link.source.name} != ?{link.target.name})"
    return f"{{ {forwards} }} UNION {{ {backwards} {differ} }}"


def _predicate(column: Column, facet: str) -> str:
    return f"{facet or 'set'}_{column.name}" if column.type.several else column.name


def _resource(kind: str, name: str) -> str:
    return f"<urn:g-core:{kind}:{quote(name, safe='')}>"
