"""Finding things in a script's core syntax."""

from spec_interp.syntax import core
from spec_interp.syntax.variables import view_symbols


def final_query(script: core.Script) -> core.Body:
    """The query that gives the result."""
    last = script.statements[-1]
    match last.heads[-1:]:
        case (core.GraphClause(gid, query),) if gid == last.body:
            return query
    return last.body


def patterns(match: core.Match) -> list[core.BasicPattern]:
    blocks = match.block, *match.optionals
    return [alpha for block in blocks for beta in block.patterns for alpha in beta.patterns]


def conditions(match: core.Match) -> tuple[core.Expression | None, ...]:
    blocks = match.source, match.block, *match.optionals
    return *(block.where for block in blocks if block), match.filter


def views_of(r: core.Regex | None) -> list[core.PathView]:
    return [symbol.view for symbol in view_symbols(r)]


def is_cut(query: core.Select) -> bool:
    return bool(query.limit or query.offset)


def collected(xi: core.Grouped) -> core.Aggregate | None:
    """The aggregate, if the expression is one COLLECT and nothing else."""
    match xi:
        case core.Grouped(core.Variable(x), (core.Aggregate(y, "collect") as sigma,)) if x == y:
            return sigma
    return None
