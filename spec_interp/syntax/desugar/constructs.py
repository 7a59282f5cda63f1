"""CONSTRUCT."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from spec_interp.model.deadline import checked
from spec_interp.model.errors import GCoreWarning, Span
from spec_interp.model.rule import rule
from spec_interp.syntax import core, static, tree
from spec_interp.syntax.desugar import expressions, patterns, queries
from spec_interp.syntax.scope import KINDS, Declaration, Ends, Scope, Sort


class _Occurrence(NamedTuple):
    """A node, edge or path as it stands in one pattern."""

    variable: str
    sort: Sort
    written: tree.ObjectConstruct
    span: Span | None
    ends: Ends | None = None
    projection: bool = False


@rule("desugar.construct")
def construct(query: tree.Construct, scope: Scope) -> core.Construct:
    """Chains become object constructs, each with every assignment that applies to it."""
    matched, scope = patterns.match(query.source, query.match, scope)
    clause = _Clause(scope)
    chains = [
        (item, list(clause.occurrences(item)))
        for item in query.items
        if isinstance(item, tree.ConstructPattern)
    ]
    built = [o.written.variable for _, chain in chains for o in chain if not o.projection]
    for update in query.updates:
        static.updated(update.variable, {name.text for name in built if name})
    reason = "it is new: GROUP and assignments read only what was matched, WHEN its own pattern too"
    scope = scope.explain(list(clause.sorts), reason)
    basics = [_basic(item, chain, query.updates, scope) for item, chain in chains]
    graphs = [
        queries.hoist(item, scope)
        for item in query.items
        if not isinstance(item, tree.ConstructPattern)
    ]
    if matched.optionals:
        _warn_of_count(basics, scope)
    news, site = clause.news(scope), next(scope.numbers)
    return core.Construct(news, (*graphs, *basics), matched, site, span=query.span)


class _Clause:
    """The new variables of one CONSTRUCT clause, which all its patterns share (ruling C3)."""

    def __init__(self, scope: Scope) -> None:
        self.scope = scope
        self.sorts: dict[str, Sort] = {}
        self.on: dict[str, tuple[str, ...]] = {}
        self.groups: dict[str, tuple[tree.Expression, ...]] = {}

    def news(self, scope: Scope) -> tuple[core.New, ...]:
        news = []
        for variable, sort in sorted(self.sorts.items(), key=lambda new: new[1] is not Sort.NODE):
            group = tuple([expressions.expression(e, scope) for e in self.groups.get(variable, ())])
            keys = None if sort is Sort.NODE and not group else group
            news.append(core.New(variable, KINDS[sort], self.on[variable], keys))
        return tuple(news)

    def occurrences(self, pattern: tree.ConstructPattern) -> Iterator[_Occurrence]:
        nodes = [self._variable(node, Sort.NODE) for node in pattern.nodes]
        for variable, node in zip(nodes, pattern.nodes, strict=True):
            yield _Occurrence(variable, Sort.NODE, node, node.span)
        for left, link, right in zip(nodes, pattern.links, nodes[1:], strict=False):
            ends = patterns.oriented(left, link.direction, right)
            if isinstance(link, tree.PathConstruct):
                yield self._path(link, ends)
            elif link.direction is tree.Direction.BOTH and link.object.variable is None:
                one_way = replace(link, direction=tree.Direction.RIGHT)
                yield self._edge(one_way, Ends(left, right, True))
                yield self._edge(one_way, Ends(right, left, True))
            else:
                yield self._edge(link, ends)

    def _matched(self, name: tree.Name | None) -> tree.Name | None:
        return name if name and name.text in self.scope.names else None

    def _variable(self, written: tree.ObjectConstruct, sort: Sort, *on: str) -> str:
        if name := self._matched(written.variable):
            return static.construct_variable(name, sort, written, self.scope).variable
        name = written.variable or tree.Name(self.scope.fresh())
        new = name.text
        static.of_sort(name, Declaration(new, self.sorts.setdefault(new, sort)), sort)
        what = "other ends" if sort is Sort.EDGE else "another path to copy"
        static.same_objects(name, what, self.on.setdefault(new, on), on)
        if group := written.group:
            static.same_objects(name, "another GROUP", self.groups.setdefault(new, group), group)
        return new

    def _edge(self, edge: tree.EdgeConstruct, ends: Ends) -> _Occurrence:
        variable = self._variable(edge.object, Sort.EDGE, ends.x, ends.y)
        if name := self._matched(edge.object.variable):
            static.matched_edge(name, ends, self.sorts)
        else:
            static.new_edge(edge)
        return _Occurrence(variable, Sort.EDGE, edge.object, edge.span, ends)

    def _path(self, path: tree.PathConstruct, ends: Ends) -> _Occurrence:
        written = path.object
        name = self._matched(written.variable) or written.copy or written.variable
        if name is None:
            hint = "write -/p/-> or -/@p/-> with a path variable of MATCH"
            raise static.fault("a path is built from a matched one", path.span, hint)
        source = static.path_ends(name, ends, self.scope)
        if path.stored:
            static.not_all_paths(name.text, name.span, source)
        variable = self._variable(written, Sort.PATH, source.variable)
        return _Occurrence(variable, Sort.PATH, written, path.span, projection=not path.stored)


def _basic(
    pattern: tree.ConstructPattern,
    chain: list[_Occurrence],
    updates: tuple[tree.Update, ...],
    scope: Scope,
) -> core.BasicConstruct:
    objects: list[core.ObjectConstruct] = []
    for o in {(o.variable, o.ends, o.projection): o for o in chain}.values():
        if o.projection:
            objects.append(core.Projection(o.variable, span=o.span))
            continue
        pooled = [other.written for other in chain if other.variable == o.variable]
        own = [u for u in updates if u.variable == o.written.variable]
        assignments = _assignments(pooled, own, scope)
        if o.ends:
            objects.append(core.EdgeConstruct(o.variable, assignments, *o.ends, span=o.span))
        else:
            kind = core.NodeConstruct if o.sort is Sort.NODE else core.PathConstruct
            objects.append(kind(o.variable, assignments, span=o.span))
    for o in checked(chain):
        if o.written.variable and o.written.variable.text not in scope.names:
            scope = scope.declare(o.variable, Declaration(o.variable, o.sort))
    when = expressions.grouped(pattern.when, scope) if pattern.when else None
    return core.BasicConstruct(tuple(objects), when, span=pattern.span)


def _assignments(
    inline: list[tree.ObjectConstruct], updates: list[tree.Update], scope: Scope
) -> core.Assignments:
    copies = [
        static.of_sort(o.copy, static.declared(o.copy.text, o.copy.span, scope), *KINDS).variable
        for o in inline
        if o.copy
    ]
    labels = [label for o in inline for label in o.labels]
    labels += [u.label for u in updates if isinstance(u, tree.SetLabel)]
    entries = [(entry.key, entry.value) for o in inline for entry in o.entries]
    entries += [(u.key, u.value) for u in updates if isinstance(u, tree.SetProperty)]
    return core.Assignments(
        tuple(copies),
        frozenset(label.text for label in labels),
        tuple([(key.text, expressions.grouped(value, scope)) for key, value in entries]),
        frozenset(u.label.text for u in updates if isinstance(u, tree.RemoveLabel)),
        frozenset(u.key.text for u in updates if isinstance(u, tree.RemoveProperty)),
    )


def _warn_of_count(basics: list[core.BasicConstruct], scope: Scope) -> None:
    """The trap that the paper's own tour falls into (ruling V7)."""
    assigning = [g for b in basics for g in b.objects if not isinstance(g, core.Projection)]
    values = [value for g in assigning for _, value in g.assignments.properties]
    values += [basic.when for basic in basics if basic.when]
    for aggregate in (a for value in values for a in value.aggregates if a.operand is None):
        message = "COUNT(*) also counts a binding that no OPTIONAL extended"
        hint = "to count optional matches, write COUNT(x) with a variable of the OPTIONAL"
        scope.warn(GCoreWarning(message, aggregate.span, hint))
