"""Expressions."""

from collections.abc import Iterable
from dataclasses import replace

from spec_interp.model.deadline import checkpoint
from spec_interp.model.rule import rule
from spec_interp.model.values import EMPTY
from spec_interp.syntax import core, static, tree
from spec_interp.syntax.desugar import patterns, queries
from spec_interp.syntax.scope import Scope
from spec_interp.syntax.signatures import AGGREGATES
from spec_interp.syntax.variables import variables

_NEGATIONS = {"<>": "=", "NOT IN": "IN", "IS NOT NULL": "IS NULL"}


@rule("desugar.expression")
def expression(written: tree.Expression, scope: Scope) -> core.Expression:
    checkpoint()
    span = written.span

    def each(parts: Iterable[tree.Expression]) -> tuple[core.Expression, ...]:
        return tuple([expression(part, scope) for part in parts])

    match written:
        case tree.Constant(value):
            return core.Constant(EMPTY if value is None else value, span=span)
        case tree.Parameter(name):
            static.parameter(written, scope)
            return core.Parameter(name, span=span)
        case tree.Variable(name):
            return core.Variable(static.declared(name, span, scope).variable, span=span)
        case tree.Property(subject, key):
            return core.Property(expression(subject, scope), key.text, span=span)
        case tree.LabelTest(subject, labels):
            tested = expression(subject, scope)
            return core.HasLabels(tested, patterns.label_sets(labels), span=span)
        case tree.Operation("AND" | "OR" as operator, operands):
            return core.Connective(operator, each(operands), span=span)
        case tree.Operation(operator, operands) if operator in _NEGATIONS:
            positive = core.Apply(_NEGATIONS[operator], each(operands), span=span)
            return core.Apply("NOT", (positive,), span=span)
        case tree.Operation("-", (operand,)):
            return core.Apply("NEGATE", each([operand]), span=span)
        case tree.Operation(operator, operands):
            return core.Apply(operator, each(operands), span=span)
        case tree.Cast(subject, kind):
            target = core.Constant(static.cast_type(kind))
            return core.Apply("CAST", (expression(subject, scope), target), span=span)
        case tree.Call(function, arguments):
            static.call(written)
            if function.text in AGGREGATES:
                return _aggregate(written, scope)
            if function.text == "coalesce":
                return core.Coalesce(each(arguments), span=span)
            return core.Apply(function.text, each(arguments), span=span)
        case tree.Case(subject, branches, otherwise):
            return core.Case(
                optional(subject, scope),
                tuple([(expression(a, scope), expression(b, scope)) for a, b in branches]),
                optional(otherwise, scope) or core.Constant(EMPTY),
                span=span,
            )
        case tree.PatternCondition(pattern):
            query: core.Body = patterns.pattern_condition(pattern, scope.correlated())
            return core.Exists(query, _outer(query, scope), span=span)
        case tree.Exists(inner):
            query = queries.body(inner, scope.correlated())
            return core.Exists(query, _outer(query, scope), span=span)
        case tree.Subquery(inner):
            select = static.one_column(queries.body(inner, scope.correlated()), span, scope)
            return core.Scalar(select, _outer(select, scope), span=span)


def optional(written: tree.Expression | None, scope: Scope) -> core.Expression | None:
    return expression(written, scope) if written else None


def conjunction(conjuncts: Iterable[core.Expression | None]) -> core.Expression | None:
    present = tuple(filter(None, conjuncts))
    return core.Connective("AND", present) if len(present) > 1 else next(iter(present), None)


def grouped(
    written: tree.Expression, scope: Scope, fixed: frozenset[str] = frozenset()
) -> core.Grouped:
    """An expression that may hold aggregates. The `fixed` variables have one value per group."""
    aggregates: list[core.Aggregate] = []
    value = expression(written, replace(scope, aggregates=aggregates))
    varying = variables(value) - fixed - {aggregate.variable for aggregate in aggregates}
    return core.Grouped(value, tuple(aggregates), bool(varying), span=written.span)


def _aggregate(call: tree.Call, scope: Scope) -> core.Variable:
    operand = None if call.star else expression(call.arguments[0], replace(scope, aggregates=None))
    name = call.function.text
    aggregate = core.Aggregate(scope.fresh(name), name, operand, call.distinct, span=call.span)
    static.aggregate(aggregate, scope).append(aggregate)
    return core.Variable(aggregate.variable, span=call.span)


def _outer(query: core.Body, scope: Scope) -> tuple[str, ...]:
    return tuple(sorted(variables(query) & {d.variable for d in scope.names.values()}))
