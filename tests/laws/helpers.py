"""What the laws share."""

from collections import Counter
from dataclasses import replace
from random import Random

from hypothesis import settings
from hypothesis import strategies as st

from spec_interp import GCoreError, Graph, parse
from spec_interp.api.catalog import Catalog
from spec_interp.api.evaluation import execute
from spec_interp.formats.writing import dumps
from spec_interp.generators.catalogs import catalog as make_catalog
from spec_interp.generators.dice import Dice
from spec_interp.generators.scope import Variable, outermost
from spec_interp.generators.vocabulary import Kind
from spec_interp.model.values import Record, members
from spec_interp.strategies import WHOLE

FAILS = "fails"  # where several errors apply, any may be reported (ruling V5)
SMALL = replace(WHOLE, size=4)
START = "MATCH (x)-[e]->(y)"


def scaled(share):
    """That share of the profile's number of examples."""
    return max(1, round(share * settings.default.max_examples))


def examples(share):
    return settings(max_examples=scaled(share))


def rolled(make):
    """From a drawn seed. That does not shrink, but gives many more different cases in a second."""
    return st.integers(0, 2**64).map(lambda seed: make(Dice(Random(seed).randrange)))


def written(write, fragment=SMALL):
    """A catalog, and the parts of a query that `write` makes in the generator's scope for it."""

    def make(dice):
        catalog = make_catalog(dice, fragment)
        return catalog, write(outermost(dice, catalog, fragment))

    return rolled(make)


def after_start(s):
    """The generator's scope after START."""
    for name, kind in ("x", Kind.NODE), ("e", Kind.EDGE), ("y", Kind.NODE):
        s = s.declare(name, Variable(kind))
    return s.times(8)


def by(evaluator, query, catalog):
    """The result, or FAILS. Only a failure at run time is an outcome."""
    try:
        return execute(query, catalog, evaluator, on_warning=lambda _: None).result
    except GCoreError as error:
        if error.code not in ("type", "arithmetic", "cost", "identity"):
            raise
        return FAILS


def printed(outcome):
    return FAILS if outcome is FAILS else dumps(outcome, "json").decode()


def outcome(text, catalog=None, **graphs):
    """What both evaluators give, byte for byte. The first of the graphs is the default."""
    query, catalog = parse(text), catalog or Catalog(graphs, default=next(iter(graphs), None))
    by_rules = by("rules", query, catalog)
    assert printed(by("planner", query, catalog)) == printed(by_rules), text
    return by_rules


def result(text, catalog=None, **graphs):
    found = outcome(text, catalog, **graphs)
    assert found is not FAILS, text
    return found


def bag(text, catalog=None, **graphs):
    """A table's rows in no order, or FAILS."""
    table = outcome(text, catalog, **graphs)
    return FAILS if table is FAILS else Counter(table.cells)


def has_content(found):
    if isinstance(found, Graph):
        return bool(found.nodes)
    return found is not FAILS and bool(getattr(found, "cells", found))


def graph(nodes, paths=None, **edges):
    """graph("ab", e="ab") has the nodes a and b, and an edge e from a to b."""
    shaped = [{o: Record(shape=tuple(s)) for o, s in each.items()} for each in (edges, paths or {})]
    return Graph(dict.fromkeys(nodes, Record()), *shaped)


def facts(g):
    """All that a graph says, as a set: each object's shape, labels and property values."""
    found = set()
    for kind, records in ("node", g.nodes), ("edge", g.edges), ("path", g.paths):
        for o, record in records.items():
            found.add((kind, o, "shape", record.shape))
            found |= {(kind, o, "label", label) for label in record.labels}
            found |= {
                (kind, o, "value", (k, m)) for k, v in record.values.items() for m in members(v)
            }
    return found


def renamed(g, name):
    """The graph with each identifier o replaced by name(o)."""
    return Graph(
        *(
            {name(o): r._replace(shape=tuple(map(name, r.shape))) for o, r in records.items()}
            for records in (g.nodes, g.edges, g.paths)
        )
    )
