"""FROM, MATCH and patterns."""

from dataclasses import replace

from spec_interp.generators import expressions, queries
from spec_interp.generators.regexes import label, regex
from spec_interp.generators.scope import Scope, Variable
from spec_interp.generators.vocabulary import Key, Kind, fits, kind_of, written
from spec_interp.syntax.scope import Ends

_ARROWS = [("-", "->")] * 5 + [("<-", "-")] * 2 + [("-", "-")] * 2 + [("<-", "->")]


def clauses(s: Scope) -> tuple[str, Scope]:
    """The clauses that give a query its bindings, and the scope after them."""
    dice, f = s.dice, s.fragment
    source = ""
    if dice.chance(20 * bool(f.tables and s.catalog.tables)):
        source, s = _source(s)
    if dice.chance(25 if source else 2 * f.tables):
        return source, s
    main, s = block(s)
    optionals: list[str] = []
    while s.roomy and len(optionals) < 3 and dice.chance((45 if optionals else 25) * f.optional):
        before = s.names
        optional, s = block(s)
        optionals.append(optional)
        new = {x: replace(v, optional=True) for x, v in s.names.items() if x not in before}
        s = replace(s, names={**s.names, **new})
    if optionals and dice.chance(15):
        optionals[-1] = f"({optionals[-1]}) WHERE {expressions.condition(s)}"
    return f"{source} MATCH {' OPTIONAL '.join([main, *optionals])}", s


def _source(s: Scope) -> tuple[str, Scope]:
    name = s.dice.pick(list(s.catalog.tables))
    table = s.catalog.tables[name]
    for i, column in enumerate(table.columns):
        if written(column) == column:
            s = s.declare(column, Variable(kind_of(row[i] for row in table.cells)))
    s = s.times(max(1, len(table.cells)))
    return f" FROM {written(name)}{where(s, 25)}", s


def where(s: Scope, percent: int) -> str:
    return s.dice.maybe(percent, lambda: f" WHERE {expressions.condition(s)}")


def block(s: Scope, *, segment: bool = False) -> tuple[str, Scope]:
    """Patterns and their WHERE. A `segment` is the first pattern of a PATH view."""
    writer = _Writer(s)
    patterns = [writer.located(segment=segment)]
    while writer.s.roomy and len(patterns) < 3 and s.dice.chance(25):
        patterns.append(writer.located())
    if segment and len(patterns) > 1 and s.dice.chance(50):
        patterns[:2] = [" BRANCH ".join(patterns[:2])]
    return ", ".join(patterns) + where(writer.s, 42), writer.s


def condition(s: Scope) -> str:
    return _Writer(s.correlated()).chain(least=1)


def labels(s: Scope, kind: Kind) -> str:
    def either() -> str:
        return ":" + "|".join(dict.fromkeys(s.dice.several(2, 35, lambda: label(s, kind))))

    return "".join(s.dice.several(1 + s.fragment.several_labels, 10, either))


class _Writer:
    """Writes patterns from left to right, declaring their variables as it goes."""

    def __init__(self, s: Scope) -> None:
        self.s = s
        self.dice = s.dice
        self.fragment = s.fragment

    def located(self, *, segment: bool = False) -> str:
        chain = self.chain(least=segment and self.dice.chance(90), segment=segment)
        s, f = self.s, self.fragment
        defined = len(s.graphs) > len(s.catalog.graphs) + len(s.catalog.tables)
        return chain + self.dice.one_of(
            (20, lambda: ""),
            (15 * defined, lambda: f" ON {s.graphs[-1]}"),
            (5 * bool(f.several_graphs and s.graphs), lambda: f" ON {self.dice.pick(s.graphs)}"),
            (f.construct and s.nests, lambda: f" ON ({queries.graph_query(s.uncorrelated())})"),
        )

    def chain(self, *, least: int, segment: bool = False) -> str:
        left = self._variable(Kind.NODE, again=75)
        if left not in self.s.names:
            self.s = self.s.times(self.s.nodes)
        text = self._node(left)
        for i, percent in enumerate((75, 30, 25)):
            if i >= least and not (self.s.roomy and self.dice.chance(percent)):
                break
            right = self._variable(Kind.NODE, again=12)
            node = self._node(right)
            text += self._link(left, right, segment) + node
            left = right
        return text

    def _variable(self, kind: Kind, *, again: int, named: int = 85) -> str:
        """A name in scope, a new one, or none."""
        if (known := self.s.joinable(kind)) and self.dice.chance(again):
            return self.dice.pick(known)
        return "" if self.dice.chance(100 - named) else self.s.fresh(kind)

    def _declare(self, name: str, variable: Variable) -> str:
        if name and name not in self.s.names:
            self.s = self.s.declare(name, variable)
        return name

    def _node(self, name: str) -> str:
        return f"({self._declare(name, Variable(Kind.NODE))}{self._tests(Kind.NODE)})"

    def _tests(self, kind: Kind) -> str:
        tested = self.dice.maybe(12 if kind is Kind.NODE else 25, lambda: labels(self.s, kind))
        keys = self.s.words.keys[kind]
        most = 2 * bool(keys)
        entries = self.dice.some(most, 5, lambda: self._entry(self.dice.pick(keys)))
        return f"{tested} {{{', '.join(entries)}}}" if entries else tested

    def _entry(self, key: Key) -> str:
        value = self.dice.one_of(
            (1, lambda: self.dice.pick(key.values)),
            (1, lambda: expressions.field(self.s, key.kind) or key.values[0]),
            (5 * self.fragment.unrolling, lambda: self._value_variable(key.kind)),
        )
        return f"{key.name} = {value}"

    def _value_variable(self, kind: Kind) -> str:
        alike = [x for x in self.s.joinable(Kind.LITERALS) if fits(kind, self.s.names[x].kind)]
        if alike and self.dice.chance(50):
            return self.dice.pick(alike)
        return self._declare(self.s.fresh(kind), Variable(kind))

    def _link(self, left: str, right: str, segment: bool) -> str:
        f = self.fragment
        tail, head = self.dice.pick(_ARROWS)
        directed = len(tail) != len(head)
        x, y = (right, left) if tail == "<-" and directed else (left, right)
        ends = Ends(x, y, directed) if left and right else None
        computed = f.reachability or f.repetition or f.regexes
        stored = f.stored_paths and any(graph.paths for graph in self.s.catalog.graphs.values())
        inside = self.dice.one_of(
            (12, lambda: self._edge(ends)),
            ((20 if self.s.views else 6) * computed, lambda: self._computed(ends, segment)),
            (2 * stored, lambda: self._stored(ends)),
        )
        self.s = self.s.times(1 if directed else 2)
        return tail + inside + head

    def _edge(self, ends: Ends | None) -> str:
        self.s = self.s.times(self.s.degree)
        name = self._variable(Kind.EDGE, again=8, named=60)
        inside = self._declare(name, Variable(Kind.EDGE, ends)) + self._tests(Kind.EDGE)
        return f"[{inside}]" if inside or self.dice.chance(50) else ""

    def _quantifier(self, *, all_paths: bool) -> str:
        walks, several = self.fragment.walks, self.s.load * self.s.nodes <= self.s.room
        return self.dice.one_of(
            (10, lambda: ""),
            (walks, lambda: "SHORTEST"),
            (4 * (walks and several), lambda: f"{2 + self.dice.below(2)} SHORTEST"),
            (3 * (walks and all_paths), lambda: "ALL"),
        )

    def _cost(self) -> str:
        percent = 35 * self.fragment.costs
        return self.dice.maybe(percent, lambda: f"COST {self._value_variable(Kind.NUMBER)}")

    def _computed(self, ends: Ends | None, segment: bool) -> str:
        quantifier = self._quantifier(all_paths=not segment)
        every = quantifier == "ALL"
        self.s = self.s.times(self.s.nodes * (2 if quantifier[:1].isdigit() else 0.7))
        name = self.dice.maybe(70 * self.fragment.walks, lambda: self.s.fresh(Kind.PATH))
        self._declare(name, Variable(Kind.PATH, ends, computed=True, all_paths=every))
        r = "" if self.dice.chance(8 * self.fragment.reachability) else f"<{regex(self.s)}>"
        return _slashed(quantifier, name, r, "" if every else self._cost())

    def _stored(self, ends: Ends | None) -> str:
        quantifier = self._quantifier(all_paths=True)
        name = self._declare(self._variable(Kind.PATH, again=20), Variable(Kind.PATH, ends))
        r = self.dice.maybe(45 * self.fragment.regexes, lambda: f"<{regex(self.s)}>")
        return _slashed(quantifier, f"@{name}", r, self._tests(Kind.PATH).strip(), self._cost())


def _slashed(*parts: str) -> str:
    return f"/{' '.join(filter(None, parts))}/"
