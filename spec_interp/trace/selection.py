"""Which applications of rules a derivation shows.

The choice follows the appendix: what it writes as an equation is a step, and what it takes for
granted (a variable's value, compatibility, the automaton) is not.
"""

from spec_interp.rules import aggregates, bindings, expressions, paths, queries, tables, views
from spec_interp.rules.construct import clause as construct
from spec_interp.rules.construct import grouping, objects
from spec_interp.rules.match import clause as match
from spec_interp.rules.match import patterns
from spec_interp.syntax import core
from spec_interp.syntax.core_printer import CorePrinter
from spec_interp.trace.narration import Narrator, chain_of
from spec_interp.trace.observer import Call, Function, Watch

_LEAVES = core.Constant | core.Variable | core.Parameter


def watches(tell: Narrator, printer: CorePrinter) -> dict[Function, Watch]:
    per_group = Watch(tell.one_object, lambda c: c["g"].assignments.properties, alike="g")
    return {
        queries.script: Watch(tell.script),
        queries.heads: Watch(tell.heads, lambda c: c["clauses"]),
        queries.body: Watch(tell.body, lambda c: not isinstance(c["query"], core.Select)),
        match.match_clause: Watch(tell.match, lambda c: _matches_anything(c["clause"])),
        match.optional: Watch(tell.optional),
        match.where: Watch(tell.where, lambda c: c["xi"]),
        match.full_pattern: Watch(tell.full_pattern, lambda c: c["gamma"]),
        patterns.basic_pattern: Watch(tell.pattern, _constrains, dispatches=True),
        bindings.join: Watch(tell.join, _is_proper_join),
        bindings.left_outer_join: Watch(tell.outer_join),
        paths.shortest: Watch(tell.shortest, alike="product"),
        views.segments: Watch(tell.segments),
        construct.construct_clause: Watch(tell.construct, collects=construct.basic_construct),
        construct.extend: Watch(tell.extend, collects=grouping.new),
        construct.basic_construct: Watch(tell.basic, collects=objects.object_construct),
        construct.when: Watch(tell.when),
        grouping.classes: Watch(tell.classes, lambda c: c["g"] not in printer.news),
        objects.object_construct: Watch(tell.objects),
        objects.node_construct: per_group,
        objects.edge_construct: per_group,
        objects.path_construct: per_group,
        grouping.new: Watch(None),
        grouping.grp: Watch(None),
        aggregates.aggregate: Watch(tell.aggregate, alike="sigma", dispatches=True),
        aggregates.operands: Watch(tell.operands),
        expressions.value: Watch(
            tell.value, lambda c: not isinstance(c["xi"], _LEAVES), "xi", dispatches=True
        ),
        tables.table_bindings: Watch(tell.from_table),
        tables.as_graph: Watch(tell.as_graph),
        tables.select: Watch(tell.select, lambda c: c["query"].items),
        tables.groups: Watch(
            tell.groups, lambda c: c["query"].keys is not None, collects=grouping.grp
        ),
        tables.row: Watch(tell.row, lambda c: c["query"].items, alike="query"),
        tables.in_order: Watch(tell.order, lambda c: c["query"].order),
        tables.distinct: Watch(tell.distinct),
        tables.window: Watch(tell.window, lambda c: c["query"].offset or c["query"].limit),
    }


def _matches_anything(clause: core.Match) -> bool:
    return bool(clause.source or clause.block.patterns)


def _constrains(call: Call) -> bool:
    """A node without labels adds nothing to the edge, path or property next to it."""
    alpha = call["alpha"]
    is_bare = isinstance(alpha, core.NodePattern) and not alpha.labels
    return not is_bare or len(chain_of(call).patterns) == 1


def _is_proper_join(call: Call) -> bool:
    """Not a join with {μ∅} or with a node pattern that is not shown, nor the one inside ⟕."""
    caller = call.parent
    if caller.function is match.full_pattern:
        return caller.made[patterns.basic_pattern] - caller.made[bindings.join] > 1
    is_unit = any(len(omega) == 1 and not any(omega) for omega in (call["left"], call["right"]))
    return not is_unit and caller.function is not bindings.left_outer_join
