"""A whole SELECT as a plan: its MATCH is asked for no more than the result needs."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import lru_cache, partial
from itertools import takewhile

from spec_interp.model.errors import GCoreError
from spec_interp.planner import sizes
from spec_interp.planner.analysis import has_subquery, mentioned, properties_read
from spec_interp.planner.columns import Columns, Setting
from spec_interp.planner.facts import UNKNOWN, Facts, Safety
from spec_interp.planner.frames import Frame
from spec_interp.planner.goals import Goal, Lead
from spec_interp.planner.groups import Groups
from spec_interp.planner.match import MatchPlan
from spec_interp.planner.output import Cells, Layout, Output
from spec_interp.planner.pipeline import Step
from spec_interp.planner.wording import source_text
from spec_interp.rules.context import Context
from spec_interp.rules.domains import Binding, attempt
from spec_interp.rules.tables import row_count
from spec_interp.syntax import core

layout_of = lru_cache(1024)(Layout)


@lru_cache(1024)
def groups_of(query: core.Select) -> Groups | None:
    if query.keys is None:
        return None
    values = [*(item.value for item in query.items), query.having, *(xi for xi, _ in query.order)]
    known = [item.alias for item in query.items if item.alias]
    return Groups(query.keys, filter(None, values), query.aliases, known)


def can_plan(query: core.Select, ctx: Context) -> bool:
    """The rules evaluate OFFSET and LIMIT last, which shows if one of them fails or warns."""
    for xi in filter(None, (query.offset, query.limit)):
        if has_subquery(xi) or isinstance(attempt(row_count, "", xi, ctx), GCoreError):
            return False
    groups = groups_of(query)
    return bool(query.items) and (groups is None or groups.is_possible)


class Selection:
    """For one set of outer variables. It raises an error or `Doubt` where the rules must decide."""

    def __init__(
        self, query: core.Select, outer: Facts, match: Callable[[Goal], MatchPlan], setting: Setting
    ) -> None:
        ctx, layout, groups = setting.ctx, layout_of(query), groups_of(query)
        self._offset = row_count("OFFSET", query.offset, ctx) or 0
        limit = row_count("LIMIT", query.limit, ctx)
        self._end = None if limit is None else self._offset + limit
        lead = None
        if self._end is not None and layout.can_cut:
            keys = [(layout.terms[n], descending) for n, descending in layout.sorting.items()]
            lead = Lead(keys, max(1, self._end))
        goal = Goal(groups.counted if groups else not query.distinct)
        if groups or query.distinct:
            parts = query.items, query.aliases, query.keys, query.having, query.order
            goal = goal._replace(reads=properties_read(*parts))
        self.plans = [match(goal)]
        facts: Facts = self.plans[0].facts
        self._group = groups and groups.compile(setting, facts)
        if groups:
            facts = groups.facts(facts)
        columns = Columns(setting, facts, groups.ready if groups else None)
        safe: set[int] = set()
        if lead and not groups:
            safety = Safety(facts, ctx)
            safe = {n for n, xi in enumerate(layout.terms) if safety.of_value(xi)}
            is_safe = len(safe) == len(layout.terms) and not query.having
            early = list(takewhile(partial(_is_early, query.match, facts), lead.keys))
            if is_safe and early and Safety(outer, ctx).of_match(query.match):
                lead = Lead(early, lead.k)
                self.plans = _pruning(query.match, outer, match, goal._replace(lead=lead))
        self._output = Output(query, layout, columns, lead, safe)
        # Whether it evaluates anything whose failure the rules may leave unread (ruling V5).
        self.may_overreach = bool(groups or query.having)
        self.steps = _steps(query, groups, lead)

    def __call__(self, outer: Binding) -> list[Cells]:
        *trials, last = self.plans
        for plan in trials:
            try:
                return self._rows(plan.frames(outer))
            except GCoreError:  # nothing in it can fail, so it has made more rows than it may
                pass
        return self._rows(last.frames(outer))

    def _rows(self, frames: Iterable[Frame]) -> list[Cells]:
        if self._group:
            frames = [groups := self._group(frames)]
            self.steps[0].rows += groups.size
        rows = self._output(frames)[self._offset : self._end]
        self.steps[-1].rows += len(rows)
        return rows


def _is_early(clause: core.Match, facts: Facts, key: tuple[core.Expression, bool]) -> bool:
    """Whether the first block settles a sort key. A later one may yet turn a 1.0 into 1."""
    xi, names = key[0], mentioned(key[0])
    is_settled = isinstance(xi, core.Variable) or all(
        facts.get(x, UNKNOWN).is_object for x in names
    )
    return is_settled and names <= mentioned(clause.block.patterns)


def _pruning(
    clause: core.Match, outer: Facts, match: Callable[[Goal], MatchPlan], goal: Goal
) -> list[MatchPlan]:
    """The plans to try in turn.

    Starting from the leading key is quick if matches are common, and may take for ever if they
    are rare. So it gets only about as many rows as the usual plan is expected to make.
    """
    assert goal.lead
    if outer or len(names := mentioned(goal.lead.xi)) != 1:
        return [match(goal)]
    in_order = goal._replace(start=min(names))
    patterns = [alpha for beta in clause.block.patterns for alpha in beta.patterns]
    if clause.block.where is None and len(patterns) <= 3:  # one edge: any start is as good
        return [match(in_order)]
    usual = match(goal)
    if usual.cost < sizes.FEW * goal.lead.k + sizes.FEW**2 // 8:
        return [usual]
    limits = usual.ctx.limits
    tight = replace(limits, bindings=min(limits.bindings, int(2 * usual.cost)))
    return [match(in_order._replace(limits=tight)), usual]


def _steps(query: core.Select, groups: Groups | None, lead: Lead | None) -> list[Step]:
    """For `explain`."""
    texts = []
    if groups:
        keys = ", ".join(map(source_text, groups.keys.values()))
        texts.append(f"group by {keys}" if keys else "aggregate")
    rows = "distinct rows" if query.distinct else "rows"
    texts.append(f"keep the first {lead.k:,} {rows}" if lead else f"sort {rows}")
    return [Step(text) for text in texts]
