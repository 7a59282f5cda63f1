"""What a derivation says of each application: its subject, what it is given, and its result."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import Any

from spec_interp.formats.pictures.captions import shortened
from spec_interp.model.errors import printable
from spec_interp.model.graph import Graph
from spec_interp.model.table import Table
from spec_interp.rules import aggregates, expressions, graphs, paths, tables
from spec_interp.rules.construct import grouping, objects
from spec_interp.rules.domains import Walk
from spec_interp.rules.match import clause as match
from spec_interp.syntax import core
from spec_interp.syntax.core_printer import CorePrinter
from spec_interp.syntax.variables import variables
from spec_interp.trace.exhibits import Exhibits
from spec_interp.trace.observer import Call, Function, rule_ids
from spec_interp.trace.steps import Exhibit, Step

_OPERATORS = {"UNION": graphs.union, "INTERSECT": graphs.intersection, "MINUS": graphs.minus}
_CONSTRUCTS: dict[type, Function] = {
    core.NodeConstruct: objects.node_construct,
    core.EdgeConstruct: objects.edge_construct,
    core.PathConstruct: objects.path_construct,
    core.Projection: objects.project,
}
_LONGEST_SUBJECT = 88
_SIZE = "|Ω′|"


class Narrator:
    def __init__(self, printer: CorePrinter, exhibits: Exhibits) -> None:
        self._print = printer
        self._show = exhibits
        self._rules = rule_ids()
        self._told: set[tuple[str, str, str]] = set()

    def _step(
        self, call: Call, subject: str, exhibit: Callable[[Any], Exhibit], given: str = ""
    ) -> list[Step]:
        if call.error:
            result = Exhibit(f"err({getattr(call.error, 'code', 'limit')})")
        else:
            result = exhibit(call.result)
        step = Step(call.rule, _subject(subject), result, given, call.steps)
        return [replace(step, failed=bool(call.error), cut=call.cut)]

    def _once(self, steps: list[Step]) -> list[Step]:
        """A subquery's patterns and a view are evaluated again and again. Once is enough to see."""
        [step] = steps
        told = step.rule, step.subject, step.result.name
        if told in self._told and not step.failed and not _shows_anything_new(step):
            return [replace(step, steps=[], cut=0)]
        self._told.add(told)
        return steps

    def _scalar(self, value: Any) -> Exhibit:
        return Exhibit(self._show.value(value))

    def _result(self, result: Graph | Table) -> Exhibit:
        if isinstance(result, Graph):
            return self._show.graph(result)
        return self._show.table(result.columns, result.cells, "row", sort=False)

    def _united(self, parts: list[Graph]) -> Exhibit:
        return self._show.graph(graphs.overlay(parts))

    # Queries (A.5, A.6)

    def script(self, call: Call) -> list[Step]:
        return self._step(call, "", lambda pair: replace(self._result(pair[0]), again=False))

    def heads(self, call: Call) -> list[Step]:
        subject = ", ".join(dict.fromkeys(map(self._print.head, call["clauses"])))
        return self._step(call, subject, lambda _: Exhibit("a new context"))

    def body(self, call: Call) -> list[Step]:
        query = call["query"]
        if isinstance(query, core.SetOperation):
            call.rule = self._rules[_OPERATORS[query.operator].__code__]
        subject = self._print.text(query)
        for head in call.parent.arguments.get("clauses", ()):
            if isinstance(head, core.GraphClause) and head.query is query:
                subject = f"{self._print.head(head)} AS ({subject})"
        return self._step(call, subject, self._result)

    # MATCH (A.2) and paths (A.1, A.4)

    def match(self, call: Call) -> list[Step]:
        given = f"μ₀ = {self._show.binding(call['outer'])}" if call["outer"] else ""
        return self._step(call, self._print.text(call["clause"]), self._show.bindings, given)

    def optional(self, call: Call) -> list[Step]:
        subject = (
            f"{self._show.operand(call['omega'])} OPTIONAL {self._print.text(call['written'])}"
        )
        return self._step(call, subject, self._show.bindings)

    def where(self, call: Call) -> list[Step]:
        subject = f"{self._show.operand(call['omega'])} WHERE {self._print.text(call['xi'])}"
        return self._step(call, subject, self._show.bindings)

    def full_pattern(self, call: Call) -> list[Step]:
        if len(call.steps) == 1 and not call.cut and call.steps[0].failed == bool(call.error):
            return call.steps
        subject = ", ".join(map(self._print.located, call["gamma"]))
        return self._once(self._step(call, subject, self._show.bindings))

    def pattern(self, call: Call) -> list[Step]:
        subject = self._print.located(chain_of(call), only=call["alpha"])
        return self._once(self._step(call, subject, self._show.bindings))

    def join(self, call: Call) -> list[Step]:
        left, right = (self._show.operand(call[side]) for side in ("left", "right"))
        caller = call.parent
        if caller.function is match.full_pattern and not caller.cut and caller.steps[1:]:
            left = caller.steps[-2].result.name  # as it was before any node pattern not shown
        return self._step(call, f"{left} ⋈ {right}", self._show.bindings)

    def outer_join(self, call: Call) -> list[Step]:
        left, right = (self._show.operand(call[side]) for side in ("left", "right"))
        # Spelled out, since few fonts have ⟕.
        return self._step(call, f"({left} ⋈ {right}) ∪ ({left} ∖ {right})", self._show.bindings)

    def _walks(self, by_node: dict[str, Iterable[Walk]], thing: str) -> Exhibit:
        rows = [
            (self._show.walk(walk.sequence), paths.reported(walk.cost))
            for walk in sorted((w for some in by_node.values() for w in some), key=paths.walk_order)
        ]
        return self._show.table(("walk", "cost"), rows, thing, sort=False)

    def shortest(self, call: Call) -> list[Step]:
        subject = f"k = {call['k']}, from {self._show.node(call['a'])}"
        return self._step(call, subject, lambda found: self._walks(found, "walk"))

    def segments(self, call: Call) -> list[Step]:
        subject = " ".join(line.strip() for line in self._print.view(call["view"]))
        return self._once(self._step(call, subject, lambda found: self._walks(found, "segment")))

    # CONSTRUCT (A.3)

    def construct(self, call: Call) -> list[Step]:
        if call.shows_steps and not call.error:
            call.steps += self._node_graph(call.collected)
        items = ", ".join(map(self._print.text, call["clause"].items))
        given = f"Ω = {self._show.operand(call['omega'])}"
        return self._step(call, f"CONSTRUCT {items}", self._show.graph, given)

    def _node_graph(self, basics: list[Call]) -> list[Step]:
        """G_N. The appendix names this part of the union, which the rule takes all at once."""
        built = [c for basic in basics for c in basic.collected]
        nodes = [graphs.overlay(c.result) for c in built if isinstance(c["g"], core.NodeConstruct)]
        names = dict.fromkeys(map(self._show.graph_name, nodes))
        is_filtered = any(basic["b"].when for basic in basics)
        if len(names) < 2 or len(nodes) == len(built) or is_filtered:
            return []
        subject = _subject(f"G_N = {' ∪ '.join(names)}")
        return [Step(self._rules[graphs.union.__code__], subject, self._united(nodes))]

    def extend(self, call: Call) -> list[Step]:
        x, gamma = call["x"], self._print.grouping(call["x"])
        if call.collected and gamma and call.shows_steps:
            rows = [(x.kind(c.result), *c["key"]) for c in call.collected]
            made = self._show.table((x.variable, *gamma), rows, "group")
            subject = _subject(f"new({x.variable}, {', '.join(gamma)})")
            call.steps.append(Step(call.collected[0].rule, subject, made))
        each = f"GROUP {', '.join(gamma)}" if gamma else "for each binding"
        subject = f"{self._show.operand(call['omega'])} with {x.variable} {each}"
        return self._step(call, subject, lambda omega: self._show.bindings(omega, x.variable))

    def basic(self, call: Call) -> list[Step]:
        return self._step(call, self._print.text(call["b"]), self._united)

    def when(self, call: Call) -> list[Step]:
        subject = f"{self._show.operand(call['omega'])} WHEN {self._print.text(call['xi'])}"
        return self._step(call, subject, self._show.bindings)

    def classes(self, call: Call) -> list[Step]:
        x = call["g"].variable

        def exhibit(classes: grouping.Classes) -> Exhibit:
            rows = [(group[0][x], len(group)) for group in classes.values()]
            return self._show.table((x, _SIZE), rows, "group")

        return self._step(call, f"grp({self._show.operand(call['omega'])}, {x})", exhibit)

    def objects(self, call: Call) -> list[Step]:
        call.rule = self._rules[_CONSTRUCTS[type(call["g"])].__code__]
        return self._step(call, self._print.construct(call["g"]), self._united)

    def one_object(self, call: Call) -> list[Step]:
        def exhibit(part: Graph) -> Exhibit:
            o = call["group"][0][call["g"].variable]
            return Exhibit(self._show.line(type(o), o.id, part.of(type(o))[o.id]))

        return self._step(call, "for one group", exhibit, self._show.group(call["group"]))

    # Expressions (A.1)

    def value(self, call: Call) -> list[Step]:
        xi, mu, given = call["xi"], call["mu"], ""
        if call.parent.function is not expressions.value:
            read = {x: mu[x] for x in variables(xi) if x in mu}
            given = f"μ ⊇ {self._show.binding(read, self._print.variable)}" if read else ""
        return self._step(call, self._print.text(xi), self._scalar, given)

    def aggregate(self, call: Call) -> list[Step]:
        return self._step(call, self._print.text(call["sigma"]), self._scalar)

    def operands(self, call: Call) -> list[Step]:
        # By value order: the order of a group's bindings means nothing.
        subject = self._print.text(call["xi"])
        return self._step(call, subject, lambda values: self._scalar(aggregates.collect(values)))

    # Tables (section 5)

    def from_table(self, call: Call) -> list[Step]:
        return self._step(call, f"FROM {call['source'].table}", self._show.bindings)

    def as_graph(self, call: Call) -> list[Step]:
        return self._step(call, call["name"], self._show.graph)

    def select(self, call: Call) -> list[Step]:
        return self._step(call, self._print.text(call["query"]), self._result)

    def groups(self, call: Call) -> list[Step]:
        classes = call.collected[0].result if call.collected else {(): call["omega"]}
        columns = (*map(self._print.text, call["query"].keys), _SIZE)
        rows = [(*key, len(group)) for key, group in classes.items()]
        subject = f"{self._show.operand(call['omega'])} {self._print.group_by(call['query'])}"
        return self._step(call, subject, lambda _: self._show.table(columns, rows, "group"))

    def row(self, call: Call) -> list[Step]:
        def exhibit(row: tables.Row | None) -> Exhibit:
            return self._scalar(row.cells) if row else Exhibit("no row")

        subject = ", ".join(self._print.text(item.value) for item in call["query"].items)
        return self._step(call, subject, exhibit, self._show.group(call["group"]))

    def _rows(self, call: Call, subject: str, cells: Callable[[Any], Any] = tuple) -> list[Step]:
        columns = tuple(item.name for item in call.parent["query"].items)
        return self._step(
            call, subject, lambda rows: self._result(Table(columns, tuple(map(cells, rows))))
        )

    def order(self, call: Call) -> list[Step]:
        return self._rows(call, self._print.order(call["query"]), lambda row: row.cells)

    def distinct(self, call: Call) -> list[Step]:
        return self._rows(call, "DISTINCT")

    def window(self, call: Call) -> list[Step]:
        return self._rows(call, self._print.window(call["query"]))


def _subject(text: str) -> str:
    """The whole query stands above the tree, so the start of a piece is enough to find it."""
    return shortened(printable(text), _LONGEST_SUBJECT)


def chain_of(call: Call) -> core.Located:
    chains: tuple[core.Located, ...] = call.parent["gamma"]
    return next(beta for beta in chains if call["alpha"] in beta.patterns)


def _shows_anything_new(step: Step) -> bool:
    return not step.result.is_brief or any(map(_shows_anything_new, step.steps))
