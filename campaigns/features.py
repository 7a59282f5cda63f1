"""Which of the constructions that are hard to judge a script holds, to show what a run covers."""

from collections.abc import Iterator

from campaigns.spelling import parts
from spec_interp.syntax import core

FEATURES = (
    NESTED := "with a view within a view",
    EARLIER := "with a view read in a GRAPH clause",
    STORED := "with paths both stored in a GRAPH clause and matched",
    MIXED := "with a test of a cost's type",
    ABROAD := "with a pattern condition, and a pattern on another graph",
    CORRELATED := "with LIMIT or OFFSET in a correlated subquery",
)


def features(script: core.Script) -> Iterator[str]:
    every = parts(script)

    def under(outer: type[core.Core], inner: type[core.Core]) -> bool:
        return any(type(p) is inner for part in every if type(part) is outer for p in parts(part))

    places = [part.location for part in every if type(part) is core.Located]
    scalars = [part.query for part in every if type(part) is core.Scalar and part.outer]
    found = {
        NESTED: under(core.PathView, core.ViewSymbol),
        EARLIER: under(core.GraphClause, core.ViewSymbol),
        STORED: core.StoredPathPattern in map(type, every)
        and under(core.GraphClause, core.PathConstruct),
        MIXED: any(type(part) is core.Constant and part.value == 2**53 + 1 for part in every),
        ABROAD: core.HomeOf in map(type, places)
        and any(isinstance(place, core.GraphId) and place != ("g", 0) for place in places),
        CORRELATED: any(query.limit or query.offset for query in scalars),
    }
    return (feature for feature, there in found.items() if there)
