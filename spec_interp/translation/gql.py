"""GQL, as ISO/IEC 39075:2024 has it. It has no IN and no index into a list, so FOR stands in."""

from dataclasses import replace
from typing import ClassVar

from spec_interp.syntax import core
from spec_interp.syntax.desugar.regexes import symbols
from spec_interp.translation import regexes
from spec_interp.translation.linear import Linear, braced
from spec_interp.translation.plan import Call, Grouping, Reading, Term, Variable, Walk
from spec_interp.translation.runs import Run, Step, run_of, step_of
from spec_interp.translation.types import Kind
from spec_interp.translation.writer import SQL_LIKE, clause, escaped, where

_PREFIXES = {Kind.DATE: "DATE ", Kind.TIME: "TIME ", Kind.TIMESTAMP: "DATETIME "}
_ALONG = "VALUE {{ FOR {x} IN ELEMENTS({p}) WITH OFFSET {y} FILTER "
_LACKING = ("contains", "year", "month", "day")


class Gql(Linear):
    language = "GQL"
    labels: ClassVar = {"start": ":", "joint": "&", "and": "&", "or": "|", "not": "!"}
    repeats_chains = has_optional_call = True
    nests_quantifiers: ClassVar[bool] = False
    operations = {name: text for name, text in SQL_LIKE.items() if name not in _LACKING} | {
        "insert": "INSERT",
        "match": "MATCH REPEATABLE ELEMENTS",
        "each": "FOR {1} IN {0}",
        "OFFSET": "OFFSET {0}",
        "labelled": "({0} IS LABELED {1})",
        "%": "mod({0}, {1})",
        "^": "power({0}, {1})",
        "float": "CAST({0} AS FLOAT64)",
        "text": "CAST({0} AS STRING)",
        "timestamp": "CAST({0} AS LOCAL DATETIME)",
        "date": "CAST({0} AS DATE)",
        "concatenate": "({0} || {1})",
        "characters": "char_length({0})",
        "substring": "left(right({0}, CASE WHEN char_length({0}) < {1} THEN 0 "
        "ELSE char_length({0}) - {1} + 1 END), {2})",
        "starts_with": "(left({0}, char_length({1})) = {1})",
        "ends_with": "(right({0}, char_length({1})) = {1})",
        "size": "size({0})",
        "only": "VALUE {{ FOR {x} IN {0} FILTER size({0}) = 1 RETURN {x} LIMIT 1 }}",
        "member": "EXISTS {{ FOR {x} IN {1} FILTER {x} = ({0}) RETURN {x} }}",
        "subset": "(NOT EXISTS {{ FOR {x} IN {0} FILTER NOT EXISTS "
        "{{ FOR {y} IN {1} FILTER {y} = {x} RETURN {y} }} RETURN {x} }})",
        "collect": "collect_list({distinct}{0})",
        "length": "path_length({p})",
        "nodes": _ALONG + "mod({y}, 2) = 0 ORDER BY {y} RETURN collect_list({x}.id) AS ids }}",
        "edges": _ALONG + "mod({y}, 2) = 1 ORDER BY {y} RETURN collect_list({x}.id) AS ids }}",
        "one of nodes": _ALONG + "{y} = 2 * {i} RETURN {x}.{column} AS one LIMIT 1 }}",
        "one of edges": _ALONG + "{y} = 2 * {i} + 1 RETURN {x}.{column} AS one LIMIT 1 }}",
        "total": "coalesce(VALUE {{ FOR {edge} IN ELEMENTS({p}) WITH OFFSET {y} "
        "FILTER mod({y}, 2) = 1 RETURN sum({cost}) AS total }}, 0)",
    }

    def literal(self, text: str, kind: Kind) -> str:
        if kind in (Kind.BOOLEAN, Kind.INTEGER):
            return text
        if kind is Kind.FLOAT:  # without an exponent it would be a decimal
            return text if "e" in text else f"{text}e0"
        return _PREFIXES.get(kind, "") + escaped(text, "'", digits=6)

    def call(self, call: Call) -> str:
        if call.operation == "%" and call.type.kind is Kind.FLOAT and "mod" in self.template("%"):
            self.lacks("`%` on floats")
        return super().call(call)

    def read(self, reading: Reading, run: Run | None = None) -> str:
        text = super().read(reading, run)
        if reading.type.listed and reading.type.optional and not run:
            length = super().read(replace(reading, what="length"))
            return f"(CASE WHEN {length} IS NOT NULL THEN {text} END)"
        return text

    def enclosed(self, clauses: list[str], imported: list[str], counted: bool) -> str:
        if counted:
            return braced("VALUE", [*clauses, f"RETURN count(*) AS {self.names.numbered('n')}"])
        if all(each.startswith(("MATCH", "OPTIONAL MATCH")) for each in clauses):
            return braced("EXISTS", clauses)
        return braced("EXISTS", [*clauses, f"RETURN 1 AS {self.names.numbered('one')}"])

    def called(self, clauses: list[str], imported: list[str]) -> str:
        return braced(f"CALL ({', '.join(imported)})", clauses)

    def filter(self, condition: Term) -> list[str]:
        return where(self.filters(condition), "FILTER")

    def grouped(self, grouping: Grouping, having: Term) -> list[str]:
        keys = [key.variable.name for key in grouping.keys]
        totals = [f"{self.aggregate(a)} AS {a.variable.name}" for a in grouping.aggregates]
        return [
            *clause("LET", (f"{k.variable.name} = {self.term(k.term)}" for k in grouping.keys)),
            *clause("RETURN", keys + totals),
            *clause("GROUP BY", keys),
            "NEXT",
            *self.filter(having),
        ]

    def sort_key(self, variable: Variable, down: bool) -> str:
        return f"{variable.name} {'DESC NULLS FIRST' if down else 'ASC NULLS LAST'}"

    def repeated(self, step: Step, least: int, most: int | None) -> str:
        return step.edge() + _quantifier(least, most)

    def selects(self, walk: Walk) -> bool:
        if walk.views or self.expression(walk.regex) is None:
            return False
        return (walk.k or 1) == 1 or self._matches_once(walk.regex)

    def as_pattern(self, walk: Walk) -> tuple[str, str] | None:
        # A nested query may break a tie differently for each row, but G-CORE once for a pair.
        if not self.selects(walk) or (self.is_nested and self.shows_ties(walk)):
            return super().as_pattern(walk)
        run = run_of(walk.regex, self.layout)
        is_search = run and len(run.steps) == 1 and run.least < 2 and run.most is None
        if not is_search and regexes.count(walk.regex, self.layout) >= regexes.MOST_WALKS:
            self.lacks(f"a path expression with {regexes.MOST_WALKS:,} walks or more")
        prefix = "ANY SHORTEST " if (walk.k or 1) == 1 else f"SHORTEST {walk.k} "
        return f"{walk.name} = " * bool(self.readings(walk)) + prefix, self.expression(
            walk.regex
        ) or ""

    def expression(self, r: core.Regex, repeated: bool = False) -> str | None:
        """What stands between two nodes for r, if the language allows it."""
        if step := step_of(r, self.layout):
            return step.edge()
        match r:
            case core.NodeSymbol(label):
                return f"({self.labels['start']}{self.label(label)})"
            case core.Concatenation(parts) | core.Alternation(parts):
                inner = list(filter(None, (self.expression(part, repeated) for part in parts)))
                if len(inner) < len(parts):
                    return None
                if isinstance(r, core.Concatenation):
                    return "()".join(inner)
                return f" ({' | '.join(f'(){each}()' for each in inner)}) "
            case core.Repetition(_, _, 0):
                return "()"
            case core.Repetition(body, least, most) if self.nests_quantifiers or not repeated:
                if step := step_of(body, self.layout):
                    return self.repeated(step, least, most)
                if not _may_be_empty(body) and (group := self.expression(body, repeated=True)):
                    return f" ((){group}()){_quantifier(least, most)} "
        return None

    def _matches_once(self, r: core.Regex) -> bool:
        """Whether no walk can match in two ways, and so count twice among the k shortest."""
        if run := run_of(r, self.layout):
            return not (
                self.counts_a_loop_twice and any(s.may_loop(self.layout) for s in run.steps)
            )
        edges = (s for s, _ in symbols(r) if isinstance(s, core.EdgeSymbol))
        types = [name for symbol in edges for name in regexes.edge_types(symbol, self.layout)]
        parts = r.parts if isinstance(r, core.Concatenation) else (r,)
        bodies = (p.body if isinstance(p, core.Repetition) else p for p in parts)
        return len(set(types)) == len(types) and all(map(_is_fixed, bodies))


def _quantifier(least: int, most: int | None) -> str:
    if most is None:
        return {0: "*", 1: "+"}.get(least, f"{{{least},}}")
    return f"{{{least},{most}}}"


def _may_be_empty(r: core.Regex) -> bool:
    match r:
        case core.Concatenation(parts):
            return all(map(_may_be_empty, parts))
        case core.Alternation(parts):
            return any(map(_may_be_empty, parts))
        case core.Repetition(body, least):
            return least == 0 or _may_be_empty(body)
    return isinstance(r, core.NodeSymbol)


def _is_fixed(r: core.Regex) -> bool:
    """Whether it has no repetition, and no alternative without an edge."""
    if isinstance(r, core.Concatenation | core.Alternation):
        return all(map(_is_fixed, r.parts)) and not (
            isinstance(r, core.Alternation) and _may_be_empty(r)
        )
    return not isinstance(r, core.Repetition)
