"""Searching row by row, where the choices of the final query act on its bindings one at a time.

The options of n pairs of nodes then add up, instead of multiplying. Bindings that share a
subquery's choice are treated as if they did not, and the order of rows is not looked at. So a
claim that fails here is wrong, and one that passes has yet to be evaluated under the choices found.
"""

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterator
from dataclasses import replace
from functools import partial

from spec_interp.model.errors import GCoreError
from spec_interp.model.graph import Graph
from spec_interp.model.table import Table
from spec_interp.model.values import EMPTY, Path, Record, Value
from spec_interp.planner.analysis import conjuncts
from spec_interp.planner.evaluator import Planner
from spec_interp.rules import queries
from spec_interp.rules.context import Context, Meaning
from spec_interp.rules.domains import Binding, attempt
from spec_interp.rules.expressions import value
from spec_interp.rules.operators import holds
from spec_interp.rules.patterns import computed_path
from spec_interp.rules.tables import row
from spec_interp.syntax import core
from spec_interp.verdict import wording
from spec_interp.verdict.chooser import Chooser, Point
from spec_interp.verdict.covering import Bag, Covering, Impossible, Yield
from spec_interp.verdict.evidence import Evidence, stores
from spec_interp.verdict.freedom import Freedom, is_cut
from spec_interp.verdict.reading import conditions, parts
from spec_interp.verdict.settled import Settled
from spec_interp.verdict.terms import Blur, Existing, leaves

_MOST_BINDINGS = 1_000_000  # before the conditions that depend on choices
_STEPS = 80  # for evaluating one row


class Refuted(Exception):
    """Its arguments are the lines of a difference."""


class _Forgetful(Planner):
    """The planner would remember a subquery's value from before a choice was changed."""

    def meaning(self, xi: core.Expression, ctx: Context) -> Meaning:
        return partial(value, xi, ctx)


def survey(
    chooser: Chooser,
    evidence: Evidence,
    claimed: Graph | Table,
    existing: Existing,
    tolerance: float,
) -> dict[Hashable, Point] | None:
    """Choices that give the claimed rows, or None if the method does not apply. Raises Refuted."""
    freedom = chooser.freedom
    tabular = _as_table(freedom, claimed)
    if tabular is None or not _is_separable(tabular[0], freedom):
        return None
    try:
        return _Survey(*tabular, chooser, existing, tolerance).choices(evidence)
    except GCoreError:  # without its conditions, a query may fail or grow where it otherwise won't
        return None


def _as_table(freedom: Freedom, claimed: Graph | Table) -> tuple[core.Select, Table] | None:
    """A CONSTRUCT that stores the paths of one pattern and no others is a table of them."""
    match freedom.final, claimed:
        case core.Select() as query, Table():
            return query, claimed
        case core.Construct() as query, Graph(paths=paths) if paths:
            basic = [b for b in query.items if isinstance(b, core.BasicConstruct) and not b.when]
            stored = [g for b in basic for g in b.objects if isinstance(g, core.PathConstruct)]
            for alpha in freedom.own if len(basic) == len(query.items) else ():
                if stored and all(stores(query, g, alpha) for g in stored):
                    w = core.Grouped(core.Variable(alpha.w), (), True)
                    bound = core.Apply("NOT", (core.Apply("IS NULL", (w.value,)),))
                    items, having = (core.Item("", w, None),), replace(w, value=bound)
                    walks = dict.fromkeys(path.walk for path in paths.values())
                    cells = tuple((Path("", Record(shape=walk)),) for walk in walks)
                    select = core.Select(query.match, items, having=having, distinct=True)
                    return select, Table(("",), cells)
    return None


def _is_separable(query: core.Select, freedom: Freedom) -> bool:
    match = query.match
    last = (match.filter,) if match.optionals else (match.filter, match.block.where)
    early = tuple(xi for xi in conditions(match) if xi not in last)
    # The planner remembers the segments of views, and subqueries within a subquery's MATCH.
    inner = [part for part in parts(query) if isinstance(part, core.Match) and part is not match]
    views = (part for part in parts(query) if isinstance(part, core.PathView))
    remembered = set(parts(*map(conditions, inner), *views)) & freedom.sites
    return not (
        query.keys is not None
        or freedom.leaks
        or freedom.unsettled(early)
        or remembered - (freedom.views - freedom.binding_views)
    )


class _Survey:
    def __init__(
        self,
        query: core.Select,
        claimed: Table,
        chooser: Chooser,
        existing: Existing,
        tolerance: float,
    ) -> None:
        self._query, self._claimed, self._chooser = query, claimed, chooser
        self._freedom, self._budget = chooser.freedom, chooser.budget
        self._settled = Settled.of(query, self._freedom)
        numbers = (x for x in leaves(claimed.cells) if isinstance(x, int | float))
        self._blur, self._existing = Blur(numbers, tolerance), existing
        self._examples: dict[Hashable, tuple[Value, ...]] = {}
        self._ctx = self._context()
        self._match, self._condition = self._split(query.match)

    def choices(self, evidence: Evidence) -> dict[Hashable, Point] | None:
        chooser, query = self._chooser, self._query
        reader = replace(query, match=self._match, keys=(self._condition,))
        omega = list(self._ctx.evaluator.bindings(reader, {}, self._ctx))
        if any(p.site not in self._freedom.own and p.is_tie for p in chooser.points.values()):
            return None
        chooser.evidence = evidence
        found = {}
        for units, claimed in self._contests(omega):
            covering = Covering(claimed, query.distinct, is_cut(query), self._budget)
            if claimed or not covering.cut:
                rows = Table(self._claimed.columns, tuple(self._examples[key] for key in claimed))
                chooser.nearby = Evidence(rows, self._freedom, faithful=False)
                try:
                    picked = covering.solve([self._yields(unit) for unit in units])
                except Impossible as why:
                    raise Refuted(*self._lines(why)) from None
                found.update({key: point for each in picked for key, point in each.choices.items()})
        return found

    def _context(self) -> Context:
        """The one in which the final query is evaluated."""
        script, ctx = self._freedom.script, self._chooser.ctx
        *earlier, last = script.statements
        heads = [h for h in last.heads if getattr(h, "query", None) is not self._freedom.final]
        nothing = core.Select(core.Match(None, core.Block((), None)))
        script = replace(script, statements=(*earlier, core.Query(tuple(heads), nothing)))
        limits = replace(ctx.limits, bindings=min(ctx.limits.bindings, _MOST_BINDINGS))
        ctx = replace(ctx, evaluator=_Forgetful(), choices=self._chooser, limits=limits)
        return queries.script(script, ctx)[1]

    def _split(self, match: core.Match) -> tuple[core.Match, core.Expression]:
        """The MATCH without the conditions that depend on choices, and those conditions."""
        late: list[core.Expression] = []

        def settled(xi: core.Expression | None) -> core.Expression | None:
            late.extend(filter(self._freedom.unsettled, conjuncts(xi)))
            early = tuple(part for part in conjuncts(xi) if part not in late)
            return core.Connective("AND", early) if early else None

        block = replace(match.block, where=settled(match.block.where))
        match = replace(match, block=block, filter=settled(match.filter))
        return match, core.Connective("AND", tuple(late))

    def _contests(self, omega: list[Binding]) -> Iterator[tuple[list[list[Binding]], Bag]]:
        """A unit is the bindings that have the same pairs of nodes to choose for. Units compete
        for a claimed row only if its settled cells are theirs."""
        units: dict[Hashable, list[Binding]] = defaultdict(list)
        for n, mu in enumerate(omega):
            units[tuple(self._keys(mu)) or n].append(mu)
        blank = core.Grouped(core.Constant(EMPTY), (), False)
        kept = zip(self._query.items, self._settled.whole, self._settled.ends, strict=True)
        items = tuple(i if whole or ends else replace(i, value=blank) for i, whole, ends in kept)
        probe = core.Select(self._match, items)
        leaders: dict[Hashable, Hashable] = {}

        def leader(cells: tuple[Value, ...]) -> Hashable:
            return _root(leaders, self._key(self._settled.cells(cells)))

        marks = []
        for unit in units.values():
            rows = [found.cells for mu in unit if (found := row(probe, [mu], {}, self._ctx))]
            marks.append(rows[0])
            for cells in rows[1:]:
                leaders[leader(cells)] = leader(rows[0])
        contests: dict[Hashable, tuple[list[list[Binding]], Bag]] = defaultdict(lambda: ([], Bag()))
        for cells in self._claimed.cells:
            contests[leader(cells)][1][self._key(cells)] += 1
        for unit, cells in zip(units.values(), marks, strict=True):
            contests[leader(cells)][0].append(unit)
        return iter(contests.values())

    def _keys(self, mu: Binding) -> Iterator[Hashable]:
        for alpha in self._freedom.own:
            if isinstance(p := mu.get(alpha.w), Path):
                key = self._chooser.key(alpha, p.home[0], p.walk)
                yield from [key] if key in self._chooser.pairs else []

    def _yields(self, unit: list[Binding]) -> Iterator[Yield]:
        chooser, points = self._chooser, dict[Hashable, Point]()
        while True:
            chooser.points = points
            rows = attempt(lambda: Counter(self._key(c) for mu in unit for c in self._rows(mu)))
            if not isinstance(rows, GCoreError):
                yield Yield(rows, dict(points))
            elif is_cut(self._query):  # a row that is not shown may have had other options
                raise rows
            chooser.points = points
            if not chooser.advance():
                return
            self._budget.spend(_STEPS * len(unit) + 10 * self._subquery_rows(points))

    def _subquery_rows(self, points: dict[Hashable, Point]) -> int:
        return sum(len(p.value) for p in points.values() if p.site in self._freedom.windows)

    def _rows(self, mu: Binding) -> list[tuple[Value, ...]]:
        """The binding's row, if it has one, with its paths as they are chosen now."""
        chosen = dict(mu)
        for alpha, product, first, *_ in [self._chooser.pairs[key] for key in self._keys(mu)]:
            rank = [walk.sequence for walk in first].index(getattr(mu[alpha.w], "walk", ()))
            walk = self._chooser.walks(alpha, product, first)[rank]
            chosen[alpha.w] = computed_path(alpha, walk, product.graph, self._ctx)
        passes = holds(value(self._condition, self._ctx, chosen))
        return (
            [found.cells] if passes and (found := row(self._query, [chosen], {}, self._ctx)) else []
        )

    def _key(self, cells: tuple[Value, ...]) -> Hashable:
        key = self._blur.key(self._existing.term(cells))
        self._examples.setdefault(key, cells)
        return key

    def _lines(self, why: Impossible) -> list[str]:
        noun = "row" if self._query is self._freedom.final else "path"
        missing, extra = ([self._examples[k] for k in ks] for ks in (why.missing, why.unexpected))
        lines = wording.rows(f"missing {noun}", missing) + wording.rows(f"unexpected {noun}", extra)
        return lines or [f"too few {noun}s"]


def _root(leaders: dict[Hashable, Hashable], key: Hashable) -> Hashable:
    """Union-find, with path halving."""
    while (above := leaders.setdefault(key, key)) != key:
        leaders[key] = key = leaders[above]
    return key
