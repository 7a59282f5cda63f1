"""Scripts, head clauses and query bodies."""

from dataclasses import replace

from spec_interp.model.deadline import checked, checkpoint
from spec_interp.model.errors import GCoreWarning
from spec_interp.model.limits import Limits
from spec_interp.model.rule import rule
from spec_interp.syntax import core, static, tree
from spec_interp.syntax.desugar import constructs, expressions, patterns, selects
from spec_interp.syntax.scope import Schema, Scope


def desugar(
    script: tree.Script, schema: Schema | None, limits: Limits
) -> tuple[core.Script, list[GCoreWarning]]:
    """The script in core syntax, and its warnings. With no schema, no name is looked up."""
    scope = Scope(schema, limits)
    statements = []
    for statement in script.statements:
        scope = replace(scope, heads=[])
        if isinstance(statement, tree.GraphView):
            scope = _name_graph(statement, scope)
            main: core.Body = scope.graphs[statement.name.text]
        else:
            main = body(statement, scope)
        statements.append(core.Query(tuple(scope.heads), main, span=statement.span))
    views, tables = tuple(scope.graphs.values()), tuple(sorted(scope.tables))
    return core.Script(tuple(statements), views, tables), scope.warnings


def body(query: tree.Body, scope: Scope) -> core.Body:
    checkpoint()
    match query:
        case tree.Query(heads, inner):
            for head in checked(heads):
                if isinstance(head, tree.GraphClause):
                    scope = _name_graph(head, scope)
                else:
                    scope = _name_path(head, scope)
            return body(inner, scope)
        case tree.GraphName(name):
            return static.graph_id(name, scope)
        case tree.SetOperation(operator, left, right):
            sides = [static.graph_valued(body(side, scope)) for side in (left, right)]
            return core.SetOperation(operator, sides[0], sides[1], span=query.span)
        case tree.Construct():
            return constructs.construct(query, scope)
        case tree.Select():
            return selects.select(query, scope)


@rule("desugar.hoist")
def hoist(query: tree.Query | tree.GraphName, scope: Scope, name: str = "") -> core.GraphId:
    """A query that sees no variables becomes a GRAPH clause at the head of its statement."""
    inner = static.graph_valued(body(query, scope.uncorrelated()))
    if isinstance(inner, core.GraphId) and not name:
        return inner
    gid = core.GraphId(name, next(scope.numbers))
    scope.heads.append(core.GraphClause(gid, inner, span=query.span))
    return gid


def _name_graph(clause: tree.GraphClause | tree.GraphView, scope: Scope) -> Scope:
    gid = hoist(clause.query, scope, clause.name.text)
    return replace(scope, graphs={**scope.graphs, clause.name.text: gid})


def _name_path(clause: tree.PathClause, scope: Scope) -> Scope:
    static.segment(clause.block.patterns[0])
    # A view has its own default graph, so what it hoists goes no further than the view.
    block, inside, (start, links) = patterns.block(
        clause.block, replace(scope.uncorrelated(), heads=[])
    )
    cost = expressions.expression(clause.cost, inside) if clause.cost else core.Constant(1)
    name, heads = clause.name.text, tuple(inside.heads)
    view = core.PathView(name, heads, core.Match(None, block), start, links, cost, span=clause.span)
    return replace(scope, views={**scope.views, name: view})
