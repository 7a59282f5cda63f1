"""MATCH and subqueries, from the core syntax to blocks."""

from dataclasses import replace

from spec_interp.model.errors import GCoreError
from spec_interp.syntax import core
from spec_interp.syntax.desugar.regexes import symbols
from spec_interp.translation import expressions, logic, readings, regexes, selects
from spec_interp.translation.functions import ONE, ZERO, of_kind, unrounded
from spec_interp.translation.plan import (
    Block,
    Element,
    Field,
    Hop,
    Match,
    Reading,
    Segments,
    Subquery,
    Term,
    Unroll,
    Walk,
)
from spec_interp.translation.scope import Scope, element_of
from spec_interp.translation.types import NUMBERS, Kind, either, integers, refuse

MOST_BINDINGS = 2**25  # more than the reference's default limit on them


def match(clause: core.Match, scope: Scope, counted: bool = True) -> tuple[Match, Scope]:
    """The clause and the scope after it. Unless bindings are `counted`, some may be merged."""
    first = _Block(scope, counted, optional=False)
    if clause.source:
        first.rows(clause.source)
    main, scope = first.read(clause.block)
    optionals = []
    for written in clause.optionals:
        block, scope = _Block(scope, counted, optional=True).read(written)
        optionals.append(block)
    return Match(main, tuple(optionals), expressions.condition(clause.filter, scope)), scope


def subquery(xi: core.Exists | core.Scalar, scope: Scope) -> Term:
    match xi, xi.query:
        case core.Exists(), core.Select(keys=keys, having=None, offset=None) as query if (
            query.limit is None or selects.row_count(query.limit, scope)
        ):
            found, _ = match(query.match, scope, counted=False)
            return logic.TRUE if keys == () else _is_there(found)
        case core.Exists(), core.Construct(news=news, items=items) as construct if (
            len(news) == len(items) == 1
            and isinstance(items[0], core.BasicConstruct)
            and len(items[0].objects) == 1
            and items[0].objects[0].variable == news[0].variable
            and not items[0].when
        ):
            return _is_there(match(construct.match, scope, counted=False)[0])
        case core.Scalar(), core.Select(
            items=[core.Item(value=core.Grouped(core.Variable(), [core.Aggregate(operand=None)]))],
            keys=(),
            having=None,
            offset=None,
            limit=None,
        ) as query:
            found, _ = match(query.match, scope)
            if _is_bare(found):
                return logic.choice(_is_there(found), ONE, ZERO)
            return Subquery(found, integers(MOST_BINDINGS))
    refuse("a subquery that does more than test for matches or count them")


def _is_bare(found: Match) -> bool:
    block = found.block
    return not (block.elements or block.unrolls or block.walks or found.optionals)


def _is_there(found: Match) -> Term:
    if _is_bare(found):
        return logic.all_of([found.block.condition, found.filter])
    return Subquery(found)


class _Block:
    """Gathers one block. A variable that may be unbound matches anything (ruling M6)."""

    def __init__(self, scope: Scope, counted: bool, optional: bool) -> None:
        self.before = self.scope = scope
        self.counted, self.optional = counted, optional
        self.bound: dict[str, Term] = {}  # what this block gives a value
        self.nodes: list[Element] = []
        self.hops: list[Hop] = []
        self.unrolls: list[Unroll] = []
        self.walks: list[Walk] = []
        self.conditions: list[Term] = []
        self.members: dict[str, Term] = {}  # for each {k = ξ}, the set that ξ must be in

    def read(self, written: core.Block) -> tuple[Block, Scope]:
        for pattern in (alpha for located in written.patterns for alpha in located.patterns):
            try:
                self._pattern(pattern)
            except GCoreError as error:
                raise error.at(pattern.span) from None
        self._where(written.where)
        found = (tuple(self.nodes), tuple(self.hops), tuple(self.unrolls), tuple(self.walks))
        block = Block(*found, logic.all_of(self.conditions))
        if not self.optional:
            return block, self.scope
        after = self.before
        for name, term in self.bound.items():
            uncertain = replace(term, type=replace(term.type, optional=True))
            earlier = after.term(name)
            after = after.declare(name, logic.coalesce(earlier, uncertain))
        return block, after

    def rows(self, source: core.From) -> None:
        """The table has been loaded as the graph: a node for each row, a key for each column."""
        row = self.scope.object(self._new_node(source.row))
        for variable, key in zip(source.columns, self.scope.columns, strict=True):
            if variable in self.scope.terms:
                refuse("a column of FROM that joins with an outer variable")
            cell = expressions.property_of(row, key, self.scope)
            self.scope = self.scope.declare(variable, cell)
        self._where(source.where)

    def _where(self, xi: core.Expression | None) -> None:
        match xi:
            case core.Connective("AND", operands):
                for operand in operands:
                    self._where(operand)
            case core.Apply("=", (core.Variable(v), value)) if v in self.members:
                sought = expressions.term(value, self.scope)
                self.conditions.append(logic.member(sought, self.members[v]))
            case _:
                self.conditions.append(expressions.condition(xi, self.scope))

    def _pattern(self, alpha: core.BasicPattern) -> None:
        match alpha:
            case core.NodePattern(x, labels):
                node = self.scope.object(self._node(x))
                self.conditions.append(expressions.has_labels(node, labels))
            case core.EdgePattern(x, z, y, directed, labels):
                source, edge = self._node(x), self.scope.element(z, Kind.EDGE)
                self._bind(z, self.scope.object(edge))
                self.hops.append(Hop(source, edge, self._node(y), directed, labels))
            case core.PropertyPattern(x, _, key, v):
                self._property(x, key, v)
            case core.PathPattern() | core.AllPathsPattern():
                self._walk(alpha)
            case core.StoredPathPattern():
                refuse("a stored path")

    def _bind(self, name: str, term: Term) -> None:
        """The term is not null within the block."""
        known = self.scope.term(name)
        unbound = logic.absent(known)
        if unbound != logic.TRUE:
            self.conditions.append(logic.any_of([unbound, logic.compare("=", known, term)]))
        if unbound != logic.FALSE:
            self.scope = self.scope.declare(name, term)
            self.bound[name] = term

    def _node(self, x: str) -> Element:
        known = self.scope.term(x)
        if (element := element_of(known)) and not known.type.optional:
            return element
        return self._new_node(x)

    def _new_node(self, x: str) -> Element:
        self.nodes.append(element := self.scope.element(x, Kind.NODE))
        self._bind(x, self.scope.object(element))
        return element

    def _property(self, x: str, key: str, v: str) -> None:
        owner, known = self.scope.term(x), self.scope.term(v)
        values = expressions.property_of(owner, key, self.scope)
        if "#" in v and v not in self.scope.terms:
            self.members[v] = values
        elif not known.type.optional or not isinstance(values, Field):
            self.conditions.append(logic.member(known, values))
        else:
            values = self._own(x, values) if self.optional else values
            one = replace(values.type, optional=False, several=False)
            if values.type.several:
                self.unrolls.append(Unroll(values, member := self.scope.variable(v, one)))
                self._bind(v, member)
            else:
                self.conditions.append(logic.present(values))
                self._bind(v, replace(values, type=one))

    def _own(self, x: str, values: Field) -> Field:
        """The field, of an element that is unbound where this block does not match."""
        edges = [hop.edge for hop in self.hops]
        if values.element in (*self.nodes, *edges):
            return values
        if values.element.kind is Kind.NODE:
            return replace(values, element=self._new_node(x))
        return replace(values, element=edges[-1])  # desugaring puts an edge before its entries

    def _walk(self, alpha: core.PathPattern | core.AllPathsPattern) -> None:
        regex, listed = alpha.regex, isinstance(alpha, core.PathPattern)
        directed, named, k = alpha.directed, "#" not in alpha.w, 1
        if isinstance(alpha, core.PathPattern) and (self.counted or named or alpha.cost):
            k = alpha.k
        elif not directed:  # only the pairs matter
            regex, directed = core.Alternation((regex, regexes.backwards(regex))), True
        used = (s.view for s, _ in symbols(regex) if isinstance(s, core.ViewSymbol))
        views = tuple((view, self._segments(view)) for view in dict.fromkeys(used))
        step = ONE.type
        for _, segments in views:
            step = either(step, segments.cost.type)
        steps = regexes.most_steps(regex, k * self.scope.layout.reach)
        if not step.adds_exactly(steps):
            refuse("costs that floats may not add up exactly")
        type = replace(step, kind=Kind.PATH, optional=False, size=step.size * steps)
        path = Reading(self.scope.names.numbered("path"), unrounded(type))
        cost = readings.cost(path)
        x, y = self._node(alpha.x), self._node(alpha.y)
        self.walks.append(Walk(x, regex, y, directed or x == y, path.name, cost.type, k, views))
        if not views:
            self.scope.lengths.add(path.name)
        if listed:
            if alpha.w in self.scope.terms:
                refuse("a path variable that two patterns bind")
            self._bind(alpha.w, path)
        if isinstance(alpha, core.PathPattern) and alpha.cost:
            self._bind(alpha.cost, cost)

    def _segments(self, view: core.PathView) -> Segments:
        found, inside = match(view.match, replace(self.scope, terms={}, subqueries={}))
        last = view.links[-1].node if view.links else view.start
        start, end = element_of(inside.term(view.start)), element_of(inside.term(last))
        assert start and end
        cost = of_kind("the COST", logic.single(expressions.term(view.cost, inside)), *NUMBERS)
        names = [view.start, *(name for link in view.links for name in link[:2])]
        along = tuple(filter(None, (element_of(inside.term(name)) for name in names)))
        return Segments(found.block, start, end, cost, along if len(along) == len(names) else None)
