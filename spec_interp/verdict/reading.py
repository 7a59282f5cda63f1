"""How much of a computed path a piece of a query reads. Tied walks differ in nothing else."""

from collections.abc import Hashable, Iterator
from enum import IntEnum

from spec_interp.rules.domains import Walk
from spec_interp.syntax import core


class Detail(IntEnum):
    NONE = 0  # at most its ends and its cost
    LENGTH = 1
    NODES = 2
    WHOLE = 3

    def of(self, walk: Walk) -> Hashable:
        return (None, len(walk.edges), walk.nodes, walk.sequence)[self]


def parts(*roots: object) -> Iterator[core.Core]:
    """Every piece of syntax once, also inside subqueries and the PATH views that are named."""
    pending, seen = list(roots), set()
    while pending:
        part = pending.pop()
        if type(part) is tuple:
            pending += part
        elif isinstance(part, core.Core) and part not in seen:
            seen.add(part)
            yield part
            pending += vars(part).values()


def patterns(match: core.Match) -> list[core.BasicPattern]:
    blocks = match.block, *match.optionals
    return [alpha for block in blocks for beta in block.patterns for alpha in beta.patterns]


def conditions(match: core.Match) -> tuple[core.Expression | None, ...]:
    blocks = match.source, match.block, *match.optionals
    return *(block.where for block in blocks if block), match.filter


def views_of(r: core.Regex | None) -> set[core.PathView]:
    match r:
        case core.ViewSymbol(view):
            return {view}
        case core.Concatenation(pieces) | core.Alternation(pieces):
            return set().union(*map(views_of, pieces))
        case core.Repetition(body):
            return views_of(body)
    return set()


def detail(alpha: core.PathPattern | core.AllPathsPattern, *roots: object) -> Detail:
    """What the roots read of the pattern's path."""
    most, pending = Detail.NONE, list(roots)
    while pending:
        part = pending.pop()
        if (read := _read_by(part, alpha.w)) is not None:
            most = max(most, read)
        elif type(part) is tuple:
            pending += part
        elif isinstance(part, core.Core):
            pending += vars(part).values()
    # Without a view, a walk's length is its cost.
    return Detail.NONE if most is Detail.LENGTH and not views_of(alpha.regex) else most


def _read_by(part: object, w: str) -> Detail | None:
    """None if it is for the pieces of the part to say."""
    match part:
        case core.ViewSymbol():
            return Detail.NONE
        case (
            core.Apply("cost" | "size" | "labels" | "IS NULL", (core.Variable(x),))
            | core.Property(core.Variable(x))
            | core.HasLabels(core.Variable(x))
            | core.Aggregate(_, "count", core.Variable(x))
        ) if x == w:
            return Detail.NONE
        case core.Apply("length", (core.Variable(x),)) | core.Apply(
            "length" | "size", (core.Apply("nodes" | "edges", (core.Variable(x),)),)
        ) if x == w:
            return Detail.LENGTH
        case core.Apply("nodes", (core.Variable(x),)) if x == w:
            return Detail.NODES
        case core.Variable(x) | core.PathConstruct(x) | core.Projection(x) | core.New(on=(x,)) if (
            x == w
        ):
            return Detail.WHOLE
        case core.PathView(links=links) if any(link.variable == w for link in links):
            return Detail.WHOLE
    return None
