"""FROM, MATCH and their patterns."""

from collections.abc import Iterator
from dataclasses import replace

from spec_interp.model.errors import GCoreWarning
from spec_interp.model.rule import rule
from spec_interp.syntax import core, static, tree
from spec_interp.syntax.desugar import expressions, queries, regexes
from spec_interp.syntax.scope import KINDS, Declaration, Ends, Scope, Sort
from spec_interp.syntax.variables import variables, view_symbols

Element = tree.NodePattern | tree.EdgePattern | tree.PathPattern
Segment = tuple[str, tuple[core.Link, ...]]  # a chain's first node, and the links from there
Place = core.GraphId | core.Default


def match(
    source: tree.From | None, written: tree.Match | None, scope: Scope
) -> tuple[core.Match, Scope]:
    """The clauses that give a query its bindings, and the scope after them."""
    table, scope = _from(source, scope) if source else (None, scope)
    if written is None:
        return core.Match(table, core.Block((), None)), scope
    later = [n.text for o in written.optionals for p in o.block.patterns for n in names(p)]
    scope = scope.explain(later, "it is declared by a later OPTIONAL")
    main, scope, _ = block(written.block, scope)
    certain, optionals = scope.names, []
    for optional in written.optionals:
        _warn_if_shared(optional.block, scope.names.keys() - certain.keys(), scope)
        joined, scope, _ = block(optional.block, scope)
        optionals.append(joined)
    filters = [expressions.optional(optional.filter, scope) for optional in written.optionals]
    whole = expressions.conjunction(filters)
    return core.Match(table, main, tuple(optionals), whole, span=written.span), scope


def _from(source: tree.From, scope: Scope) -> tuple[core.From, Scope]:
    columns, scope = static.table_columns(source.table, scope)
    for name, holds_objects in columns:
        sort = Sort.ANY if holds_objects else Sort.VALUE
        if name not in scope.names or scope.names[name].alias:
            scope = scope.declare(name, Declaration(scope.fresh() if "#" in name else name, sort))
        elif not holds_objects:
            static.of_sort(tree.Name(name, span=source.span), scope.names[name], sort)
    named = tuple(scope.names[column.name].variable for column in columns)
    where = expressions.optional(source.where, scope)
    return core.From(source.table.text, named, scope.fresh("row"), where, span=source.span), scope


def _warn_if_shared(optional: tree.Block, uncertain: set[str], scope: Scope) -> None:
    for name in (n for pattern in optional.patterns for n in names(pattern)):
        if name.text in uncertain:
            uncertain = uncertain - {name.text}
            message = f"OPTIONAL blocks share `{name.text}`, which the main pattern lacks"
            hint = "their order then matters: where it is unbound, it matches anything"
            scope.warn(GCoreWarning(message, name.span, hint))


def block(written: tree.Block, scope: Scope) -> tuple[core.Block, Scope, Segment]:
    """A block, the scope after it, and the segment of its first pattern."""
    places: list[Place] = [
        queries.hoist(pattern.on, scope) if pattern.on else core.Default(span=pattern.span)
        for pattern in written.patterns
    ]
    return _block(written, [(place, (place,)) for place in places], scope)


@rule("desugar.condition")
def pattern_condition(pattern: tree.Pattern, scope: Scope) -> core.Select:
    """A pattern used as a condition asks for a match on the home of its leftmost bound variable."""
    outer = [scope.names[name.text] for name in names(pattern) if name.text in scope.names]
    objects = [declaration for declaration in outer if declaration.sort is not Sort.VALUE]
    home = core.HomeOf(tuple(declaration.variable for declaration in objects), span=pattern.span)
    usual = (objects and objects[0].locations) or (core.Default(span=pattern.span),)
    matched, _, _ = _block(tree.Block((pattern,)), [(home, usual)], scope)
    return core.Select(core.Match(None, matched), span=pattern.span)


def _block(
    written: tree.Block, locations: list[tuple[core.Location, tuple[Place, ...]]], scope: Scope
) -> tuple[core.Block, Scope, Segment]:
    chains = [_Chain(places) for _, places in locations]
    earlier, located = scope.names, []
    for pattern, chain, (location, _) in zip(written.patterns, chains, locations, strict=True):
        scope = chain.read(pattern, scope)
        located.append(core.Located(tuple(chain.patterns), location, span=pattern.span))
    for name, declaration in scope.names.items():
        if name not in earlier or earlier[name].variable != declaration.variable:
            places = [p for c in chains if declaration.variable in c.variables for p in c.places]
            scope = scope.declare(name, replace(declaration, locations=tuple(places)))
    tests = [
        core.Apply("=", (core.Variable(v), expressions.expression(value, scope)), span=value.span)
        for chain in chains
        for v, value in chain.tests
    ]
    where = expressions.conjunction([*tests, expressions.optional(written.where, scope)])
    return core.Block(tuple(located), where, span=written.span), scope, chains[0].segment


class _Chain:
    """One written pattern, taken apart into basic patterns."""

    def __init__(self, places: tuple[Place, ...]) -> None:
        self.places = places
        self.patterns: list[core.BasicPattern] = []
        self.tests: list[tuple[str, tree.Expression]] = []

    @rule("desugar.pattern")
    def read(self, pattern: tree.Pattern, scope: Scope) -> Scope:
        """Each node, edge and path is a basic pattern; an anonymous one gets a fresh variable."""
        self.scope = scope
        start = left = self._variable(pattern.nodes[0].variable, Sort.NODE)
        self._node(pattern.nodes[0], start)
        links = []
        for link, node in zip(pattern.links, pattern.nodes[1:], strict=True):
            sort = Sort.EDGE if isinstance(link, tree.EdgePattern) else Sort.PATH
            if isinstance(link, tree.PathPattern):
                static.path_pattern(link, self.scope)
            variable = self._variable(link.variable, sort)
            right = self._variable(node.variable, Sort.NODE)
            self._link(link, variable, oriented(left, link.direction, right))
            self._entries(link, variable, sort)
            self._node(node, right)
            links.append(core.Link(variable, right, link.direction is tree.Direction.LEFT))
            left = right
        self.segment: Segment = start, tuple(links)
        self.variables = variables(*self.patterns)
        return self.scope

    def _variable(self, name: tree.Name | None, sort: Sort) -> str:
        if name is None:
            return self.scope.fresh()
        known = self.scope.names.get(name.text)
        if known is None or (known.alias and known.sort is Sort.VALUE and sort is not Sort.VALUE):
            self.scope = self.scope.declare(name.text, Declaration(name.text, sort))
            return name.text
        return static.of_sort(name, known, sort).variable

    def _node(self, node: tree.NodePattern, x: str) -> None:
        self.patterns.append(core.NodePattern(x, label_sets(node.labels), span=node.span))
        self._entries(node, x, Sort.NODE)

    @rule("desugar.property")
    def _entries(self, element: Element, x: str, sort: Sort) -> None:
        """{k = v} unrolls k; {k = ξ} unrolls it into a fresh v, and asks that v = ξ."""
        for entry in element.entries:
            v = self._variable(name := _bare(entry.value), Sort.VALUE)
            key = entry.key.text
            self.patterns.append(core.PropertyPattern(x, KINDS[sort], key, v, span=entry.span))
            if name is None:
                self.tests.append((v, entry.value))

    def _link(self, link: tree.EdgePattern | tree.PathPattern, variable: str, ends: Ends) -> None:
        basic: core.BasicPattern
        if isinstance(link, tree.EdgePattern):
            x, y, directed = ends
            basic = core.EdgePattern(x, variable, y, directed, label_sets(link.labels))
        else:
            basic = self._path(link, variable, ends)
        self.patterns.append(replace(basic, span=link.span))

    def _path(self, path: tree.PathPattern, w: str, ends: Ends) -> core.BasicPattern:
        x, y, directed = ends
        if path.variable:
            known = self.scope.names[path.variable.text]
            known = replace(known, ends=(*known.ends, ends))
            if not path.stored:
                known = replace(known, computed=True, all_paths=path.k is None)
            self.scope = self.scope.declare(path.variable.text, known)
        cost = self._variable(path.cost, Sort.VALUE) if path.cost else None
        if path.stored:
            r = self._regex(path.regex) if path.regex else None
            return core.StoredPathPattern(
                x, w, y, directed, label_sets(path.labels), r, path.k, cost
            )
        r, site = self._regex(path.regex), next(self.scope.numbers)
        if path.k is None:
            return core.AllPathsPattern(x, w, y, directed, r, site)
        return core.PathPattern(x, w, y, directed, r, path.k, cost, site)

    @rule("desugar.hoist")
    def _regex(self, written: tree.Regex | None) -> core.Regex:
        """Each view that a pattern names becomes a PATH clause at the head of its statement."""
        r = regexes.path_regex(written, self.scope)
        views = dict.fromkeys(symbol.view for symbol in view_symbols(r))
        self.scope.heads.extend(core.PathClause(view, self.places) for view in views)
        return r


def oriented(left: str, direction: tree.Direction, right: str) -> Ends:
    if direction is tree.Direction.LEFT:
        return Ends(right, left, True)
    return Ends(left, right, direction is tree.Direction.RIGHT)


def label_sets(labels: tree.Labels) -> core.Labels:
    return tuple(frozenset(label.text for label in either) for either in labels)


def _bare(value: tree.Expression) -> tree.Name | None:
    return tree.Name(value.name, span=value.span) if isinstance(value, tree.Variable) else None


def names(pattern: tree.Pattern) -> Iterator[tree.Name]:
    """The variables that a pattern names, from left to right."""
    elements: list[Element] = [pattern.nodes[0]]
    for pair in zip(pattern.links, pattern.nodes[1:], strict=True):
        elements += pair
    for element in elements:
        cost = element.cost if isinstance(element, tree.PathPattern) else None
        unrolled = (_bare(entry.value) for entry in element.entries)
        yield from filter(None, (element.variable, *unrolled, cost))
