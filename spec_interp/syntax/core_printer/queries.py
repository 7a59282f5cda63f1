"""Scripts, head clauses, queries and their clauses."""

from collections import Counter
from collections.abc import Iterator

from spec_interp.syntax import core
from spec_interp.syntax.core_printer.expressions import ExpressionPrinter
from spec_interp.syntax.core_printer.layout import indented, listed, name_text, words
from spec_interp.syntax.core_printer.patterns import construct, pattern
from spec_interp.syntax.printer.quoting import quote_name


def parts(script: core.Script) -> Iterator[core.Core | core.GraphId]:
    """Every piece of the script in preorder. A PATH view comes once, however often it is named."""
    pending: list[object] = [script]
    seen = set()
    while pending:
        part = pending.pop()
        if isinstance(part, core.Core | core.GraphId) and part not in seen:
            seen.add(part)
            yield part
            pending += reversed(vars(part).values()) if isinstance(part, core.Core) else ()
        elif type(part) is tuple:
            pending += reversed(part)


class CorePrinter:
    """Prints the pieces of one script, putting back in place what desugaring lifted out of them."""

    def __init__(self, script: core.Script) -> None:
        self._script = script
        self._texts: dict[core.Core | core.GraphId, str] = {}
        found = list(parts(script))
        aggregates = {p.variable: p for p in found if isinstance(p, core.Aggregate)}
        self._expressions = ExpressionPrinter(aggregates, self.text)
        self._graphs = Counter(p.name for p in found if isinstance(p, core.GraphId))
        self.news: dict[core.ObjectConstruct, core.New] = {
            g: new
            for clause in found
            if isinstance(clause, core.Construct)
            for b in clause.items
            if isinstance(b, core.BasicConstruct)
            for g in b.objects
            for new in clause.news
            if new.variable == g.variable
        }

    def lines(self) -> list[str]:
        """The whole script."""
        lines: list[str] = []
        for statement in self._script.statements:
            lines += [lines.pop() + ";", ""] if lines else []
            lines += [*self._heads(statement.heads), *self._body(statement.body)]
        return lines

    def text(self, part: core.Core | core.GraphId) -> str:
        """A clause, query, construct or expression on one line."""
        if part not in self._texts:  # a derivation asks for a subquery at every level around it
            self._texts[part] = self._text(part)
        return self._texts[part]

    def _text(self, part: core.Core | core.GraphId) -> str:
        match part:
            case core.Match():
                lines = self._match(part)
            case core.Block():
                lines = self._block("", part)
            case core.GraphId() | core.Construct() | core.Select() | core.SetOperation():
                lines = self._body(part)
            case core.BasicConstruct(objects, when):
                condition = f"WHEN {self.text(when)}" if when else ""
                return words(f"{{{', '.join(map(self.construct, objects))}}}", condition)
            case _:
                return self._expressions.text(part)
        return " ".join(line.strip() for line in lines)

    def variable(self, x: str) -> str:
        return self._expressions.variable(x)

    def located(self, beta: core.Located, only: core.BasicPattern | None = None) -> str:
        patterns = [only] if only else beta.patterns
        text = ", ".join(map(pattern, patterns))
        if isinstance(beta.location, core.Default):
            return text
        return f"{f'{{{text}}}' if patterns[1:] else text} ON {self._location(beta.location)}"

    def head(self, clause: core.Head) -> str:
        """What a head clause does, without its definition."""
        if isinstance(clause, core.GraphClause):
            view = "VIEW " * (clause.gid in self._script.views)
            return f"GRAPH {view}{self._location(clause.gid)}"
        places = " ∪ ".join(dict.fromkeys(map(self._location, clause.locations)))
        return f"USE {name_text(clause.view.name)} ON {places}"

    def view(self, view: core.PathView) -> list[str]:
        block = self._block(f"PATH {name_text(view.name)} =", view.match.block)
        return [*block, f"  COST {self.text(view.cost)}", *indented(self._heads(view.heads))]

    def grouping(self, new: core.New) -> list[str]:
        """Γ"""
        return [*new.on, *map(self.text, new.group or ())]

    def construct(self, g: core.ObjectConstruct) -> str:
        gamma = ", ".join(self.grouping(self.news[g])) if g in self.news else ""
        return construct(g, gamma, self.text)

    def order(self, query: core.Select) -> str:
        keys = ", ".join(self.text(xi) + " DESC" * descending for xi, descending in query.order)
        return keys and f"ORDER BY {keys}"

    def window(self, query: core.Select) -> str:
        cuts = {"OFFSET": query.offset, "LIMIT": query.limit}
        return words(*(f"{word} {self.text(xi)}" for word, xi in cuts.items() if xi))

    def group_by(self, query: core.Select) -> str:
        keys = query.keys
        return "" if keys is None else f"GROUP BY {self._expressions.each(keys) or '()'}"

    def _location(self, place: core.Location) -> str:
        match place:
            case core.GraphId(name, number):
                ambiguous = number and (not name or self._graphs[name] > 1)
                return (name and quote_name(name)) + f"#{number}" * bool(ambiguous)
            case core.HomeOf(variables):
                return f"homeof({', '.join(variables)})"
        return "G"

    def _heads(self, heads: tuple[core.Head, ...]) -> list[str]:
        lines: list[str] = []
        defined: dict[str, core.PathView] = {}
        for clause in heads:
            if isinstance(clause, core.GraphClause):
                lines += [f"{self.head(clause)} AS (", *indented(self._body(clause.query)), ")"]
                continue
            if defined.get(clause.view.name) is not clause.view:
                defined[clause.view.name] = clause.view
                lines += self.view(clause.view)
            lines.append(self.head(clause))
        return lines

    def _body(self, query: core.Body) -> list[str]:
        match query:
            case core.GraphId():
                return [self._location(query)]
            case core.SetOperation(operator, left, right):
                second = self._body(right)
                if isinstance(right, core.SetOperation):
                    second = ["(", *indented(second), ")"]
                return [*self._body(left), operator, *second]
            case core.Construct():
                items = list(map(self.text, query.items))
                return [*listed("CONSTRUCT", items), *self._match(query.match)]
        columns = ", ".join(map(self._item, query.items)) or "()"
        aliases = ", ".join(f"{alias} = {self.text(xi)}" for alias, xi in query.aliases)
        rest = [
            aliases and f"LET {aliases}",
            self.group_by(query),
            f"HAVING {self.text(query.having)}" if query.having else "",
            self.order(query),
            self.window(query),
        ]
        first = f"SELECT {'DISTINCT ' * query.distinct}{columns}"
        return [first, *self._match(query.match), *filter(None, rest)]

    def _item(self, item: core.Item) -> str:
        value = self.text(item.value)
        name = item.alias or name_text(item.name)
        return value if item.name == value and not item.alias else f"{value} AS {name}"

    def _match(self, clause: core.Match) -> list[str]:
        lines = []
        if source := clause.source:
            lines += [
                f"FROM {quote_name(source.table)}",
                *indented(self._expressions.where(source.where)),
            ]
        lines += self._block("MATCH", clause.block)
        for block in clause.optionals:
            lines += self._block("OPTIONAL", block)
        return lines + self._expressions.where(clause.filter)

    def _block(self, keyword: str, block: core.Block) -> list[str]:
        patterns = list(map(self.located, block.patterns))
        return [*listed(keyword, patterns), *indented(self._expressions.where(block.where))]
