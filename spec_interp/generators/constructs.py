"""CONSTRUCT."""

from contextlib import suppress
from dataclasses import replace

from spec_interp.generators import expressions, patterns
from spec_interp.generators.dice import Lacking
from spec_interp.generators.regexes import label
from spec_interp.generators.scope import Scope, Variable
from spec_interp.generators.vocabulary import OBJECTS, Kind
from spec_interp.syntax.scope import Ends


def construct(outer: Scope) -> str:
    clauses, s = patterns.clauses(outer)
    writer = _Writer(s)

    def item() -> str:
        return s.dice.one_of(
            (s.odds(20, ties=80), writer.pattern),
            (2 * (bool(s.graphs) and s.may("graph-names")), lambda: s.dice.pick(s.graphs)),
            (s.nests and s.may("graph-subqueries"), lambda: f"({construct(s.uncorrelated())})"),
        )

    items = s.dice.several(3 if s.may("several-constructs") else 1, s.odds(25, ties=8), item)
    return f"CONSTRUCT {', '.join(items)}{clauses}"


class _Writer:
    """Writes the patterns of one clause, which share their new variables."""

    def __init__(self, s: Scope) -> None:
        self.s = s
        self.dice = s.dice
        self.new: dict[str, Kind] = {}
        self.built: dict[str, Kind] = {}  # by the pattern at hand
        self.aggregates = s.fragment.aggregates and s.may("construct-aggregates")

    def pattern(self) -> str:
        self.built = {}
        links = self._matched_links()
        left = (
            self.dice.pick(links)[1].x
            if links and self.dice.chance(self.s.odds(60, ties=96))
            else self._node_name()
        )
        text = self._node(left)
        for percent in (self.s.odds(70, ties=94), self.s.odds(25, ties=8)):
            if self._can_link(left) and self.dice.chance(percent):
                link, left = self._link(left)
                text += link + self._node(left)
        updates = self.dice.some(
            2 * bool(self.built), self.s.odds(15, ties=8, assigns=45), self._update
        )
        when = self.dice.maybe(self.s.odds(20, ties=15) * self.s.may("when"), self._when)
        return text + "".join(updates) + when

    def _can_link(self, left: str) -> bool:
        return self.s.may("new-edges") or bool(self._touching(left))

    def _touching(self, left: str) -> list[tuple[str, Ends]]:
        return [(z, ends) for z, ends in self._matched_links() if left in ends[:2]]

    def _matched_links(self) -> list[tuple[str, Ends]]:
        kinds = [Kind.EDGE] * self.s.may("construct-edges")
        kinds += [Kind.PATH] * (self.s.may("projections") or self.s.may("construct-paths"))
        ends = [(z, v.ends) for z, v in self.s.names.items() if v.ends and v.kind in kinds]
        return [(z, e) for z, e in ends if e.x in self.s.names and e.y in self.s.names]

    def _fresh(self, kind: Kind) -> str:
        return replace(self.s, taken=self.s.taken.union(self.new)).fresh(kind)

    def _node_name(self) -> str:
        matched = self.s.readable(Kind.NODE)
        again = [x for x, kind in self.new.items() if kind is Kind.NODE]
        new = self.s.may("new-nodes")
        return self.dice.one_of(
            (6 * bool(matched), lambda: self.dice.pick(matched)),
            (new, lambda: ""),
            (2 * new, lambda: self._fresh(Kind.NODE)),
            (2 * bool(again), lambda: self.dice.pick(again)),
        )

    def _node(self, name: str) -> str:
        return f"({self._object(name, Kind.NODE)})"

    def _object(self, name: str, kind: Kind, copy: str = "") -> str:
        s, dice = self.s, self.dice
        first = name not in s.names and name not in self.new
        if name:
            self.built[name] = kind
            self.new |= {name: kind} if first else {}
        originals = [x for of in OBJECTS for x in s.readable(of)] * s.may("copies")
        if (
            kind is not Kind.PATH
            and originals
            and dice.chance(s.odds(25 if first else 4, assigns=35))
        ):
            copy = dice.pick(originals)
        grouped = first and kind is not Kind.PATH and s.may("construct-group")
        keys = dice.some(2 * grouped, 30, self._group_key)
        entries = dice.some(
            2 * s.may("assign-properties"),
            s.odds(22, ties=14, assigns=60),
            lambda: self._assignment(kind),
        )
        parts = [
            name,
            copy and f"={copy}",
            keys and f"GROUP {', '.join(keys)}",
            dice.maybe(
                s.odds(25, assigns=40) * s.may("assign-labels"), lambda: f":{label(s, kind)}"
            ),
            entries and f"{{{', '.join(entries)}}}",
        ]
        return " ".join(str(part) for part in parts if part)

    def _group_key(self) -> str:
        return expressions.tight(expressions.expression(self.s, expressions.some_kind(self.s), 1))

    def _assignment(self, kind: Kind) -> str:
        """A key keeps its kind of value only if each group gives it one: hence an aggregate."""
        s, dice = self.s, self.dice
        keys = s.words.keys[kind]
        if keys and dice.chance(s.odds(50, assigns=90)):
            key = dice.pick(keys)
            if s.may("construct-aggregates") and dice.chance(s.odds(100, assigns=30)):
                with suppress(Lacking):
                    return f"{key.name} := {expressions.aggregate(s, key.kind)}"
            return f"{key.name} := {expressions.expression(s, key.kind, 1)}"
        scope = replace(s, group=s) if dice.chance(40 * self.aggregates) else s
        wanted = Kind.ANY if s.reckless else expressions.some_kind(s, Kind.LITERALS)
        return f"extra := {expressions.expression(scope, wanted, 1)}"

    def _link(self, left: str) -> tuple[str, str]:
        """A link from the node, and the node at its other end."""
        touching = self._touching(left)
        if touching and self.dice.chance(
            self.s.odds(75, ties=96) if self.s.may("new-edges") else 100
        ):
            return self._matched_link(left, *self.dice.pick(touching))
        name = self.dice.maybe(40, lambda: self._fresh(Kind.EDGE))
        tail, head = self.dice.pick([("-", "->"), ("<-", "-"), *[("<-", "->")] * (not name)])
        return f"{tail}[{self._object(name, Kind.EDGE)}]{head}", self._node_name()

    def _matched_link(self, left: str, z: str, ends: Ends) -> tuple[str, str]:
        variable, dice = self.s.names[z], self.dice
        right, tail, head = (ends.y, "-", "->") if left == ends.x else (ends.x, "<-", "-")
        if dice.chance(15 if ends.directed else 60 if self.s.reckless else 100):
            tail, head = "-", "-"
        if variable.kind is Kind.EDGE:
            return f"{tail}[{self._object(z, Kind.EDGE)}]{head}", right
        stores = not variable.all_paths and self.s.may("construct-paths")
        copies = stores and self.s.may("copies")
        inside = dice.one_of(
            (3 * self.s.may("projections"), lambda: z),
            (3 * stores, lambda: "@" + self._object(z, Kind.PATH)),
            (copies, lambda: "@" + self._object(self._fresh(Kind.PATH), Kind.PATH, copy=z)),
            (copies, lambda: "@" + self._object("", Kind.PATH, copy=z)),
        )
        return f"{tail}/{inside}/{head}", right

    def _update(self) -> str:
        x, kind = self.dice.pick(list(self.built.items()))
        keys = [*(key.name for key in self.s.words.keys[kind]), "extra"]
        may = self.s.may
        return self.dice.one_of(
            (may("set", "assign-labels"), lambda: f" SET {x}:{label(self.s, kind)}"),
            (2 * may("set", "assign-properties"), lambda: f" SET {x}.{self._assignment(kind)}"),
            (may("remove"), lambda: f" REMOVE {x}:{label(self.s, kind)}"),
            (may("remove"), lambda: f" REMOVE {x}.{self.dice.pick(keys)}"),
        )

    def _when(self) -> str:
        s = self.s
        for x, kind in self.built.items():
            s = s if x in s.names else s.declare(x, Variable(kind))
        s = replace(s, group=s) if self.dice.chance(30 * self.aggregates) else s
        return f" {self.dice.pick(('WHEN', 'WHEN', 'HAVING'))} {expressions.condition(s)}"
