"""Whether another error than ours applies too: any that does may be reported (ruling V5).

Each function answers True, False, or None if it cannot tell.
"""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import cast

from spec_interp.api.catalog import Catalog
from spec_interp.api.query import Query, check, tree_of
from spec_interp.model.containers import Bag
from spec_interp.model.errors import Code, GCoreError, ignore
from spec_interp.model.limits import Limits
from spec_interp.model.values import EMPTY, Value
from spec_interp.planner.analysis import Basic
from spec_interp.rules import expressions, queries
from spec_interp.rules.context import Context, Meaning
from spec_interp.rules.domains import Binding, Group, attempt
from spec_interp.rules.evaluator import Rules
from spec_interp.rules.operators import holds
from spec_interp.rules.views import segment_cost
from spec_interp.syntax import core, tree
from spec_interp.syntax.traverse import core_walk, walk
from spec_interp.syntax.variables import variables
from spec_interp.verdict.scripts import conditions

_COMPUTING = {
    "+", "-", "*", "/", "%", "^", "abs", "round", "sqrt", "CAST", "cost", "sum", "avg",
}  # fmt: skip
_LARGEST = 500  # nodes and edges that the rules can evaluate on in good time
_MOST_BINDINGS = 200_000
_MOST_TURNS, _MOST_ROTATED = 100, 2_000  # orders to try, and the bindings of a set in each


def refused_too(query: Query, catalog: Catalog, limits: Limits, code: str) -> bool | None:
    """For a script that is refused before it runs. Checking stops at the first fault."""
    every = list(walk(tree_of(query)))
    tables = {part.table.text for part in every if isinstance(part, tree.From)}
    match code:
        case "unsupported":
            return any(getattr(part, "disjunct", False) for part in every)
        case "static":
            try:
                check(query, limits=limits, on_warning=ignore)
            except GCoreError as error:
                return error.code == code or None
            return None if tables & catalog.tables.keys() else False
        case "catalog":
            parameters = {part.name for part in every if isinstance(part, tree.Parameter)}
            graphs = {part.name.text for part in every if isinstance(part, tree.GraphName)}
            graphs -= {*catalog.graphs, *catalog.tables}
            views = {p.name.text for p in every if isinstance(p, tree.GraphView | tree.GraphClause)}
            if graphs - views or tables - {*catalog.tables} or parameters - {*catalog.parameters}:
                return True
            return None if graphs or catalog.default is None else False
    return False


def can_arise(code: str, script: core.Script, catalog: Catalog) -> bool:
    """Whether a script that has passed the static rules has anything to fail so."""
    every = list(core_walk(script))
    match code:
        case "arithmetic":
            named = {p.function for p in every if isinstance(p, core.Apply | core.Aggregate)}
            return bool(named & _COMPUTING) or can_arise("cost", script, catalog)
        case "cost":
            return any(isinstance(part, core.PathView) for part in every)
        case "identity":
            return any(isinstance(part, core.EdgeConstruct) for part in every)
        case "catalog":
            return catalog.default is None
    return code == "type"


def fails_too(code: str, script: core.Script, ctx: Context) -> bool | None:
    """Evaluate by the rules; and again, stepping over each failure that has another code."""
    if _is_large(ctx):
        return None
    evaluator = _Stepping(cast(Code, code), script)
    limits = replace(ctx.limits, bindings=min(ctx.limits.bindings, _MOST_BINDINGS))
    try:
        first = attempt(queries.script, script, replace(ctx, evaluator=Rules(), limits=limits))
        if isinstance(first, GCoreError) and first.code == code:
            return True
        queries.script(script, replace(ctx, evaluator=evaluator, limits=limits))
    except GCoreError as error:
        return True if error.code == code and not evaluator.is_doubtful() else None
    return False


def in_another_order(code: str, script: core.Script, ctx: Context) -> bool:
    """Bindings are a set, so an error applies if the rules meet it when another comes first."""
    if _is_large(ctx):
        return False
    limits = replace(ctx.limits, bindings=min(ctx.limits.bindings, _MOST_ROTATED))
    evaluator = _Rotating()
    while evaluator.turn < min(evaluator.longest, _MOST_TURNS):
        try:
            queries.script(script, replace(ctx, evaluator=evaluator, limits=limits))
        except GCoreError as error:
            if error.code in (code, "limit"):
                return error.code == code
        evaluator.turn += 1
    return False


def _is_large(ctx: Context) -> bool:
    return sum(len(graph.nodes) + len(graph.edges) for graph in ctx.graphs.values()) > _LARGEST


class _Rotating(Rules):
    """The rules, with each set of bindings read from a later member on."""

    turn, longest = 0, 1

    def bindings(self, query: Basic, outer: Binding, ctx: Context) -> Group:
        omega = list(super().bindings(query, outer, ctx))
        self.longest = max(self.longest, len(omega))
        first = self.turn * max(1, len(omega) // _MOST_TURNS) % max(1, len(omega))
        return Bag(omega[first:] + omega[:first])


def _has_stages(part: core.Core) -> bool:
    """Whether one expression's value decides what another is evaluated on, beyond WHERE."""
    if isinstance(part, core.Match):
        return bool(part.optionals)
    return isinstance(part, core.Select) and part.keys is not None and bool(part.having)


class _Stepping(Rules):
    def __init__(self, code: Code, script: core.Script) -> None:
        self._code = code
        self._stepped: set[tuple[core.Core, int]] = set()  # the queries, each with its graph
        self._culprit: tuple[core.Core, int] | None = None  # where the code came from
        self._derived = False  # from WHEN, or an expression that reads an alias or an aggregate
        every = [q for q in core_walk(script) if isinstance(q, Basic)]
        inside = sorted(((q, list(core_walk(q))) for q in every), key=lambda pair: -len(pair[1]))
        self._query = {part: query for query, its in inside for part in its}  # the innermost
        self._only = every[0] if len(every) == 1 else None
        self._tests: dict[core.Expression | None, Callable[[Value], object]] = {}
        self._costs = set()
        self._in_when: set[core.Core] = set()  # the only expressions that read what was assigned
        for part in core_walk(script):
            if isinstance(part, core.Match):
                self._tests |= dict.fromkeys(conditions(part), holds)
            elif isinstance(part, core.PathView):
                self._tests[part.cost] = partial(segment_cost, part)
                self._costs.add(part.cost)
            elif isinstance(part, core.BasicConstruct) and part.when:
                self._in_when.update(core_walk(part.when))

    def is_doubtful(self) -> bool:
        """Whether what stood in for a failed value may itself have caused the error."""
        failed = {query for query, _ in self._stepped}
        elsewhere = not self._only and self._stepped - {self._culprit}
        own = [part for part, query in self._query.items() if query in failed]
        # An error that came from no expression may have come from WHEN's test or its aggregates.
        staged = any(map(_has_stages, own)) or not (self._culprit or self._in_when.isdisjoint(own))
        return bool(self._stepped and (elsewhere or staged or self._derived))

    def meaning(self, xi: core.Expression, ctx: Context) -> Meaning:
        place = self._query[xi], id(ctx.default)

        def stepping(mu: Binding) -> Value:
            try:
                result = expressions.value(xi, ctx, mu)
                self._tests.get(xi, id)(result)
                return result
            except GCoreError as error:
                if error.code == "limit":
                    raise
                if self._code in {error.code, *_codes(xi, ctx, mu)}:
                    self._derived |= xi in self._in_when or any("#" in x for x in variables(xi))
                    self._culprit = self._culprit if error.message == "" else place
                    raise GCoreError(self._code, "") from None
            self._stepped.add(place)
            return 1 if xi in self._costs else EMPTY

        return stepping


def _codes(xi: core.Expression, ctx: Context, mu: Binding) -> set[str]:
    """Of every error that ξ may report, in whatever order its operands are evaluated."""
    outcome = attempt(expressions.value, xi, ctx, mu)
    if not isinstance(outcome, GCoreError):
        return set()
    found: set[str] = {outcome.code}

    def evaluate(part: core.Expression) -> Value:
        found.update(_codes(part, ctx, mu))
        return expressions.value(part, ctx, mu)

    match xi:
        case core.Apply(_, operands):
            found.update(*(_codes(part, ctx, mu) for part in operands))
        case core.Property(subject) | core.HasLabels(subject):
            attempt(evaluate, subject)
        case core.Connective(_, operands):
            tested = [attempt(lambda p: holds(evaluate(p)), part) for part in operands]
            found.update(error.code for error in tested if isinstance(error, GCoreError))
        case core.Case():
            attempt(expressions.case, xi, evaluate)
        case core.Coalesce(operands):
            attempt(expressions.coalesce, map(evaluate, operands))
    return found
