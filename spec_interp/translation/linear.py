"""What GQL and Cypher share: a query is a chain of clauses, each of which extends the rows."""

from abc import abstractmethod
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from typing import ClassVar

from spec_interp.model.values import EMPTY, Record
from spec_interp.syntax import core
from spec_interp.translation import logic, regexes
from spec_interp.translation.connections import Connections
from spec_interp.translation.layout import Sheet
from spec_interp.translation.plan import (
    Block,
    Call,
    Element,
    Grouping,
    Hop,
    Labelled,
    Match,
    Named,
    Plan,
    Reading,
    Subquery,
    Term,
    Variable,
    Walk,
    free,
)
from spec_interp.translation.runs import Run, Step, run_of, weighted_run, without_views
from spec_interp.translation.types import Kind, Type
from spec_interp.translation.writer import Writer, clause, nested, where


class Linear(Writer):
    """A clause is one string, with its WHERE. `bound` holds the variables of the rows so far.

    Besides those of terms, `operations` has the templates of clauses and of what is read of a path.
    """

    bound: list[str]
    is_nested: bool
    sorts_lists = False
    labels: ClassVar[Mapping[str, str]]  # a label expression's "start", "joint" and operators
    counts_a_loop_twice: ClassVar[bool] = False  # in a pattern without direction
    repeats_chains: ClassVar[bool] = False  # and not just one edge
    matches_trails: ClassVar[bool] = False  # no edge twice
    largest_product: ClassVar[int] = 1_000_000  # in rows, that only the translation asks for
    has_optional_call: ClassVar[bool] = False

    # Data

    def load(self) -> list[str]:
        nodes, edges = self.layout.nodes, self.layout.edges
        names = {identifier: f"n{number}" for number, identifier in enumerate(nodes.records)}
        patterns = [
            f"({names[n]}:{self.node_labels(node)} {self.properties(nodes, n, node)})"
            for n, node in nodes.records.items()
        ]
        for e, edge in edges.records.items():
            inside = f":{self.layout.edge_types[edge.labels]} {self.properties(edges, e, edge)}"
            patterns.append(f"({names[edge.source]})-[{inside}]->({names[edge.target]})")
        return clause(self.operations["insert"], patterns)

    def node_labels(self, node: Record) -> str:
        labels = [self.layout.node_labels[label] for label in sorted(node.labels) if self.labels]
        return self.labels.get("joint", "").join(["Node", *labels])

    def properties(self, sheet: Sheet, identifier: str, record: Record) -> str:
        cells = ((column, column.cell(identifier, record)) for column in sheet.columns)
        given = (f"{c.name}: {self.value(cell, c.type)}" for c, cell in cells if cell != EMPTY)
        return f"{{{', '.join(given)}}}"

    # Terms

    def null(self, type: Type) -> str:
        return "NULL"

    def labelled(self, test: Labelled) -> str:
        name = test.element.name
        if test.element.kind is Kind.NODE and "labelled" in self.operations:
            return self.operations["labelled"].format(name, self.label(test.label))
        label = self.literal(test.label, Kind.STRING)
        return self.filled(self.template("member"), label, f"{name}.labels")

    def label(self, label: str) -> str:
        return self.layout.node_labels.get(label, "no_label")

    def variable(self, variable: Variable) -> str:
        if not isinstance(variable, Reading):
            return variable.name
        return _alias(variable) if _alias(variable) in self._held else self.read(variable)

    def read(self, reading: Reading, run: Run | None = None) -> str:
        """From the variable of the path."""
        what, p = reading.what, reading.name
        if what == "cost" and run and run.weight:
            edge, cost = run.weight
            return self.filled(self.template("total"), p=p, edge=edge.name, cost=self.term(cost))
        if reading.index is None or reading.column is None:
            return self.filled(self.template("length" if what == "cost" else what), p=p)
        template, i = self.template(f"one of {what}"), reading.index
        return self.filled(template, p=p, i=i, column=reading.column.name)

    def subquery(self, subquery: Subquery) -> str:
        counted = subquery.type.kind is not Kind.BOOLEAN
        match = replace(subquery.match, block=self.simplified(subquery.match.block, counted))
        if _binds_nothing(match.block) and not match.optionals:
            holds = logic.all_of([match.block.condition, match.filter])
            one, zero = logic.constant(1), logic.constant(0)
            return self.term(logic.choice(holds, one, zero) if counted else holds)
        if not match.optionals:
            both = logic.all_of([match.block.condition, match.filter])
            match = Match(replace(match.block, condition=both), (), logic.TRUE)
        with self.inside(match) as imported:
            return self.enclosed(self.match(match), imported, counted)

    @abstractmethod
    def enclosed(self, clauses: list[str], imported: list[str], counted: bool) -> str:
        """A term for whether the clauses give a row, or for how many they give."""

    @contextmanager
    def inside(self, *pieces: object) -> Iterator[list[str]]:
        """A nested query, and the outer variables that it reads."""
        names = (_alias(v) if _alias(v) in self._held else v.name for v in free(*pieces))
        outer, imported = (self.bound, self.is_nested), list(dict.fromkeys(names))
        self.bound, self.is_nested = list(imported), True
        yield imported
        self.bound, self.is_nested = outer

    # Clauses

    def query(self, plan: Plan) -> Iterator[str]:
        self.bound, self.is_nested = [], False
        self._held: set[str] = set()  # the readings that have a variable of their own
        self.connections = Connections(self.layout, self.names, self.can_test)
        block = self.simplified(plan.match.block, counted=True)
        yield from self.match(replace(plan.match, block=block))
        yield from (
            self.grouped(plan.grouping, plan.having) if plan.grouping else self.filter(plan.having)
        )
        yield from self.projection(plan)
        yield from clause("ORDER BY", (self.sort_key(*key) for key in plan.order))
        if plan.offset:
            yield self.template("OFFSET").format(plan.offset)
        if plan.limit is not None:
            yield f"LIMIT {plan.limit}"

    def projection(self, plan: Plan) -> list[str]:
        keyword = "RETURN DISTINCT" if plan.distinct else "RETURN"
        return clause(keyword, map(self.named, plan.columns))

    def named(self, named: Named) -> str:
        return f"{self.bare(named.term)} AS {named.variable.name}"

    def sort_key(self, variable: Variable, down: bool) -> str:
        return variable.name + " DESC" * down

    @abstractmethod
    def grouped(self, grouping: Grouping, having: Term) -> list[str]: ...

    @abstractmethod
    def filter(self, condition: Term) -> list[str]: ...

    @abstractmethod
    def called(self, clauses: list[str], imported: list[str]) -> str:
        """A clause that runs a nested query for each row."""

    def match(self, match: Match) -> list[str]:
        """Its first block has been simplified."""
        clauses = self.block(match.block)
        for block in match.optionals:
            if not _binds_nothing(block := self.simplified(block, counted=True)):
                clauses.append(self.optional(block))
        return clauses + self.filter(match.filter)

    def optional(self, block: Block) -> str:
        with self.inside(block) as imported:
            clauses = self.block(block)
            new = [name for name in self.bound if name not in imported]
        self.bound += new
        if len(clauses) == 1 and clauses[0].startswith("MATCH"):
            return f"OPTIONAL {clauses[0]}"
        if not self.has_optional_call:
            self.lacks("an OPTIONAL that takes more than one MATCH clause")
        return f"OPTIONAL {self.called([*clauses, *clause('RETURN', new)], imported)}"

    def block(self, block: Block) -> list[str]:
        """Each part of the condition comes as early as it can."""
        paths = {walk: self.as_pattern(walk) for walk in block.walks}
        walks = [walk for walk in block.walks if not paths[walk]]
        unknown = {walk.name for walk in walks} | {unroll.member.name for unroll in block.unrolls}
        tests = logic.split("and", block.condition)
        late = [
            t for t in tests if not self.fits_in_match(t) or unknown & {v.name for v in free(t)}
        ]
        labels, early = self._label_expressions(block, [t for t in tests if t not in late])

        def node(element: Element) -> str:
            return f"({element.name}{labels.pop(element, '')})"

        links = [(h.source, self.step(h).edge(h.edge.name), h.target, "") for h in block.hops]
        links += [(w.source, path[1], w.target, path[0]) for w, path in paths.items() if path]
        placed = {end for link in links for end in link[::2]}
        patterns = [node(n) for n in block.nodes if n not in placed]
        patterns += [f"{prefix}{node(a)}{middle}{node(b)}" for a, middle, b, prefix in links]
        self.bound += [element.name for element in block.elements]
        self.bound += [walk.name for walk in block.walks if paths[walk] and self.readings(walk)]
        clauses = []
        if not self.bound:  # nothing else makes the first row
            self.bound.append(self.names.numbered("one"))
            clauses.append(self.template("each").format("[1]", *self.bound))
        if patterns:
            clauses += self.matched(block, patterns, self.filters(logic.all_of(early)))
        else:
            clauses += self.filter(logic.all_of(early))
        for walk in walks:
            clauses += self.chosen(walk)
        for unroll in block.unrolls:
            member = unroll.member.name
            clauses.append(self.template("each").format(self.field(unroll.field), member))
            self.bound.append(member)
        return clauses + self.filter(logic.all_of(late))

    def fits_in_match(self, condition: Term) -> bool:
        return True

    def matched(self, block: Block, patterns: list[str], conditions: list[str]) -> list[str]:
        return ["\n".join(clause(self.operations["match"], patterns) + where(conditions))]

    def step(self, hop: Hop) -> Step:
        types = self.layout.types(lambda labels: all(either & labels for either in hop.labels))
        return Step(types, True, not hop.directed)

    def _label_expressions(
        self, block: Block, conditions: list[Term]
    ) -> tuple[dict[Element, str], list[Term]]:
        """The conditions that can stand in the patterns of new nodes, and the others."""

        def expression(term: Term) -> str | None:
            match term:
                case Labelled() if self.labels:
                    return self.label(term.label)
                case Call("holds", [inner]):
                    return expression(inner)
                case Call(operation, operands) if operation in self.labels:
                    inside = list(filter(None, map(expression, operands)))
                    if len(inside) == len(operands):
                        joint = self.labels[operation]
                        return f"({joint * (operation == 'not')}{joint.join(inside)})"
            return None

        found: dict[Element, list[str]] = {}
        others = []
        for condition in conditions:
            text, about = expression(condition), set(free(condition))
            if (
                text
                and len(about) == 1
                and isinstance(n := about.pop(), Element)
                and n in block.nodes
            ):
                found.setdefault(n, []).append(text)
            else:
                others.append(condition)
        start, joint = (self.labels.get(word, "") for word in ("start", "joint"))
        return {n: start + joint.join(texts) for n, texts in found.items()}, others

    def simplified(self, block: Block, counted: bool) -> Block:
        """The block with only such edges and walks as the language can match."""
        nodes, hops, walks, tests = list(block.nodes), [], [], list[Term]()
        graph = self.layout.graph
        for hop in block.hops:
            if counted and self.counts_a_loop_twice and self.step(hop).may_loop(self.layout):
                if len(graph.nodes) ** 2 * len(graph.edges) > self.largest_product:
                    self.lacks("an edge without direction, on a large graph with loops,")
                hop, ends = self.connections.directed(hop)
                nodes, tests = [*nodes, hop.source, hop.target], [*tests, ends]
            hops.append(hop)
        for walk in block.walks:
            if not walk.directed:
                self.connections.afford(4)
                walk, ends = self.connections.directed(walk)
                nodes, tests = [*nodes, walk.source, walk.target], [*tests, ends]
            if not self.is_chosen(walk):
                walk = replace(walk, regex=without_views(walk.regex, walk), views=())
            if walk.k is None or self.is_chosen(walk) or self.selects(walk):
                walks.append(walk)
            else:
                tests.append(self.connections.connects(walk.regex, walk.source, walk.target))
        condition = logic.all_of([*tests, block.condition])
        return Block(tuple(nodes), tuple(hops), block.unrolls, tuple(walks), condition)

    # Walks

    def selects(self, walk: Walk) -> bool:
        """Whether a pattern can have just the k shortest walks of each pair."""
        return False

    def has_pattern(self, r: core.Regex) -> bool:
        run = run_of(r, self.layout)
        return bool(
            run and (len(run.steps) == 1 or run.most == run.least == 1 or self.repeats_chains)
        )

    def can_test(self, r: core.Regex) -> bool:
        """Whether one pattern tells if r connects two nodes."""
        run = run_of(r, self.layout)
        if run and run.steps[1:] and self.matches_trails and not run.trails_suffice(1, self.layout):
            return False
        return self.has_pattern(r)

    def as_pattern(self, walk: Walk) -> tuple[str, str] | None:
        """What stands before a path's first node, and what between its ends; None for clauses."""
        run = run_of(walk.regex, self.layout)
        return self.listing(run, 1) if run and walk.k is None else None

    def listing(self, run: Run, k: int) -> tuple[str, str]:
        """A pattern with a row for every walk that may be among the k cheapest."""
        run = run.bounded(k, self.layout)
        if regexes.count(run.regex, self.layout) >= regexes.MOST_WALKS:
            self.lacks(f"a repetition with {regexes.MOST_WALKS:,} walks or more")
        chain = "()".join(step.edge() for step in run.steps)
        if run.least == run.most == 1:
            return self.path_mode(run, k), chain
        if len(run.steps) == 1:
            return self.path_mode(run, k), self.repeated(run.steps[0], run.least, run.most)
        return self.path_mode(run, k), f" ((){chain}()){{{run.least},{run.most}}} "

    def path_mode(self, run: Run, k: int) -> str:
        """The word, if any, that makes the pattern match walks."""
        return ""

    @abstractmethod
    def repeated(self, step: Step, least: int, most: int | None) -> str: ...

    def chosen(self, walk: Walk) -> list[str]:
        """Clauses that extend each row by what is read of each of its k cheapest walks."""
        self.connections.afford(2)
        run = weighted_run(walk, self.layout)
        if not (run and self.has_pattern(run.regex)):
            what = "a chain of edges" if self.repeats_chains else "one edge"
            self.lacks(f"a path's walk or cost, or k SHORTEST, unless it repeats {what},")
        if (walk.k or 1) > 1 and run.has_parallels(self.layout):
            self.lacks("k SHORTEST over a PATH view of parallel edges")
        readings = {_alias(reading): reading for reading in self.readings(walk)}
        # An engine may break a tie differently in each row, but G-CORE does so once for a pair.
        once = not self.is_nested and set(self.bound) <= {walk.source.name, walk.target.name}
        is_free = not self.shows_ties(walk) or (once and not run.has_parallels(self.layout))
        clauses = self.searched(walk, run, readings) if is_free and (walk.k or 1) == 1 else None
        clauses = clauses or self._listed(walk, run, readings)
        self._held |= set(readings)
        return clauses

    def searched(self, walk: Walk, run: Run, readings: dict[str, Reading]) -> list[str] | None:
        """The engine's own search for one cheapest walk, if it has one."""
        return None

    def _listed(self, walk: Walk, run: Run, readings: dict[str, Reading]) -> list[str]:
        """List the walks and sort them. Ties go by the edges' identifiers."""
        k, (a, b) = walk.k or 1, (walk.source.name, walk.target.name)
        if k > 1 and self.counts_a_loop_twice and any(s.may_loop(self.layout) for s in run.steps):
            self.lacks("k SHORTEST over a loop in either direction")
        mode, middle = self.listing(run, k)
        keys = [Reading(walk.name, walk.cost)]
        keys += [Reading(walk.name, walk.cost, "edges")] * (self.shows_ties(walk) or k > 1)
        readings = {_alias(key): key for key in keys} | readings
        match = f"{self.operations['match']} {walk.name} = {mode}({a}){middle}({b})"
        values = {alias: self.read(reading, run) for alias, reading in readings.items()}
        clauses = self.first(walk, match, values, list(map(_alias, keys)))
        self.bound += values
        return clauses

    def first(self, walk: Walk, match: str, values: dict[str, str], order: list[str]) -> list[str]:
        """Clauses that extend each row by the values of its first k matches."""
        returned = clause("RETURN", (f"{text} AS {alias}" for alias, text in values.items()))
        clauses = [match, *returned, *clause("ORDER BY", order), f"LIMIT {walk.k or 1}"]
        return [self.called(clauses, list(dict.fromkeys((walk.source.name, walk.target.name))))]


def braced(keyword: str, clauses: Iterable[str]) -> str:
    return nested(f"{keyword} {{", clauses, "}")


def _binds_nothing(block: Block) -> bool:
    return not (block.elements or block.unrolls or block.walks)


def _alias(variable: Element | Variable) -> str:
    if not isinstance(variable, Reading):
        return variable.name
    position = f"{variable.index}_{variable.column.name}" if variable.column else ""
    return f"{variable.name}_{variable.what}{position}"
