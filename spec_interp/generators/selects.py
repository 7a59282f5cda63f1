"""SELECT."""

from dataclasses import replace

from spec_interp.generators import expressions, patterns, walks
from spec_interp.generators.scope import Scope, Variable
from spec_interp.generators.vocabulary import OBJECTS, Kind


def select(outer: Scope) -> str:
    clauses, s = patterns.clauses(outer)
    dice, f = s.dice, s.fragment
    writer, group_by = _Writer(s), ""
    if grouped := dice.chance(s.odds(35, ties=16) * f.aggregates):
        items, group_by = writer.grouped()
    elif _has_star(s, outer) and dice.chance(15 * (f.objects and s.may("select-star"))):
        items = ["*"]
    else:
        items = dice.several(4, s.odds(40, ties=20, homes=25), writer.plain)
        items += dice.some(1, s.odds(0, homes=80), writer.plain)
        items += dice.some(1, 40 * bool(walks.costs(s)), lambda: walks.type_of_cost(s))
    after = writer.over_group() if grouped else writer.s
    having = dice.some(
        2 * (f.aggregates and s.may("having")),
        s.odds(15, ties=8, homes=25) if grouped else s.odds(3, ties=1),
        lambda: expressions.condition(after),
    )
    order = dice.some(2 * f.order_by, s.odds(22, ties=9, homes=8), lambda: _sort_key(after))
    return (
        f"SELECT {_distinct(s)}{', '.join(items)}{clauses}{group_by}"
        f"{_listed('HAVING', having)}{_listed('ORDER BY', order)}{_window(s, s.odds(20, ties=16))}"
    )


def scalar(outer: Scope, kind: Kind) -> str:
    """A SELECT of one column; and of one row, unless the kind allows several values."""
    clauses, s = patterns.clauses(outer)
    if s.dice.chance(s.odds(50, ties=15) * s.fragment.aggregates):
        return f"SELECT {expressions.aggregate(s, kind)}{clauses}"
    order = s.dice.some(s.fragment.order_by, 40, lambda: _sort_key(s))
    several = kind in (Kind.LITERALS, Kind.ANY)
    window = _window(s, s.odds(20, ties=85)) if several else s.needing(" LIMIT 1", "limit")
    item = expressions.expression(s, kind, 1)
    return f"SELECT {_distinct(s)}{item}{clauses}{_listed('ORDER BY', order)}{window}"


def _chosen(s: Scope, kind: Kind) -> str:
    """An expression that is likely to show a choice: among walks, or else among rows."""
    if s.group:
        return expressions.aggregate(s, kind)
    if options := [option for option in walks.readings(s, kind) if option[0]]:
        return s.dice.one_of(*options)
    cuts = s.fragment.scalar_subqueries and s.nests and s.dice.chance(60)
    return f"({scalar(s.correlated(), kind)})" if cuts else expressions.expression(s, kind)


def _has_star(s: Scope, outer: Scope) -> bool:
    return len(s.names) > len(outer.names) and not any(v.all_paths for v in s.names.values())


def _aliased(item: tuple[str, str]) -> str:
    return " AS ".join(filter(None, item))


def _listed(clause: str, parts: list[str]) -> str:
    return f" {clause} {', '.join(parts)}" if parts else ""


def _distinct(s: Scope) -> str:
    return "DISTINCT " if s.dice.chance(20 * (s.fragment.distinct and s.may("distinct"))) else ""


def _sort_key(s: Scope) -> str:
    key = expressions.expression(s, walks.sortable(s, expressions.some_kind(s)), 1)
    return key + s.dice.pick(("", *[" DESC", " DESC"] * s.may("descending"), " ASC"))


def _window(s: Scope, percent: int) -> str:
    f, given = s.fragment, s.catalog.parameters.get("x")
    fitting = f.parameters and given is not None and (s.reckless or given in (0, 1, 2, 3))
    counts = ["1", "2", "1", "2", "3", "1", "2", "5", "0", *["$x"] * fitting]

    def clause(word: str, percent: int) -> str:
        wanted = f.limit and s.may(word.lower(), "integers")
        return s.dice.maybe(percent * wanted, lambda: f" {word} {s.dice.pick(counts)}")

    return clause("LIMIT", percent) + clause("OFFSET", s.odds(4, ties=2))


class _Writer:
    """Writes the items from left to right, declaring their aliases as it goes."""

    def __init__(self, s: Scope) -> None:
        self.s = s  # what can be read of one binding
        self.per_row: dict[str, Variable] = {}  # the aliases that have one value in a group
        self.begun = False

    def over_group(self) -> Scope:
        names = {**self.s.names, **self.per_row}
        inside = replace(self.s, taken=self.s.taken.union(names))
        return replace(inside, names=dict(self.per_row), group=inside)

    def item(self, s: Scope) -> tuple[str, str]:
        """An expression, and its alias if it has one."""
        kind, text = self._value(s)
        if s.reckless and text in s.names:  # the static rules know what a renamed variable is
            kind = s.names[text].kind
        if not s.dice.chance(s.odds(50, homes=90) * s.may("as")):
            return text, ""
        alias = self.s.fresh(Kind.ANY, "x")
        self.s = replace(self.s, taken=self.s.taken | {alias})
        if s.fragment.aliases:
            # NULL may stand for an object, but its alias is known to be none.
            kind = Kind.LITERALS if text == "NULL" and kind in OBJECTS else kind
            self.per_row[alias] = Variable(kind, alias=True)
            self.s = self.s if s.group else self.s.declare(alias, self.per_row[alias])
        return text, alias

    def plain(self) -> str:
        return _aliased(self.item(self.s))

    def _value(self, s: Scope) -> tuple[Kind, str]:
        dice, f, kind = s.dice, s.fragment, expressions.some_kind(s.group or s)
        first, self.begun = not self.begun, True
        if f.objects and s.readable(Kind.NODE) and dice.chance(s.odds(0, homes=85)):
            # First a node under an alias, which hides its home; then conditions about it.
            if s.nests and any(v.kind is Kind.NODE for v in self.per_row.values()):
                return Kind.BOOLEAN, dice.one_of(*expressions.existence(s))
            node = expressions.expression(s, Kind.NODE, 1)
            return Kind.NODE, f"coalesce({node})" if dice.chance(
                70 * (f.case and s.may("coalesce"))
            ) else node
        if first and dice.chance(s.odds(0, ties=92)):
            kind = dice.pick((Kind.NUMBER, *[Kind.ANY if walks.paths(s) else kind] * f.objects))
            return kind, _chosen(s, kind)
        return kind, expressions.expression(s, kind)

    def grouped(self) -> tuple[list[str], str]:
        """The items and the GROUP BY clause, which is left out if the items imply it."""
        dice, f = self.s.dice, self.s.fragment
        keys = dice.some(2, self.s.odds(45, homes=60), lambda: self.item(self.s))
        items, group_by = list(map(_aliased, keys)), ""
        if keys and dice.chance(50 * self.s.may("group-by")):
            group_by = _listed("GROUP BY", list(map(_aliased, keys)))
            items = [alias if alias and self.s.may("aliases") else text for text, alias in keys]
            items += dice.some(f.collections, 25, self._ungrouped)
        total = expressions.aggregate(self.over_group(), Kind.NUMBER)
        totals = dice.some(2, 50, lambda: _aliased(self.item(self.over_group())))
        return [*items, total, *totals], group_by

    def _ungrouped(self) -> str:
        """Its value is the union over the group."""
        return expressions.expression(self.s, expressions.some_kind(self.s), 1)
