"""Hypothesis strategies for testing an engine. They need the `strategies` extra.

They draw from the generators that `g-core fuzz` uses, and shrink to small graphs and short queries.
"""

from collections.abc import Callable
from functools import cache
from typing import Any, TypeVar

try:
    from hypothesis import reject
    from hypothesis import strategies as st
except ModuleNotFoundError as error:
    raise ImportError("the strategies need Hypothesis: install gcore-spec[strategies]") from error

from spec_interp.api.catalog import Catalog
from spec_interp.generators import WHOLE, Fragment
from spec_interp.generators.catalogs import catalog as _catalog
from spec_interp.generators.catalogs import graph as _graph
from spec_interp.generators.dice import Dice, Lacking
from spec_interp.generators.queries import script
from spec_interp.generators.samples import Sample
from spec_interp.generators.scope import outermost
from spec_interp.model.graph import Graph

__all__ = ["WHOLE", "Fragment", "catalogs", "graphs", "queries"]

T = TypeVar("T")


def graphs(fragment: Fragment = WHOLE) -> st.SearchStrategy[Graph]:
    """Small path property graphs, with loops, parallel edges and cycles."""
    return _rolled(lambda dice: _graph(dice, fragment))


def catalogs(fragment: Fragment = WHOLE) -> st.SearchStrategy[Catalog]:
    """Objects whose `graphs`, `tables`, `parameters` and `default` are arguments for `evaluate`."""
    return _rolled(lambda dice: _catalog(dice, fragment))


def queries(catalog: Catalog | Graph, fragment: Fragment = WHOLE) -> st.SearchStrategy[str]:
    """Statically valid scripts over a catalog, or over one graph, which they call `g`."""
    given = Catalog({"g": catalog}, default="g") if isinstance(catalog, Graph) else catalog
    scripts = _rolled(lambda dice: script(outermost(dice, given, fragment)))
    return scripts.filter(lambda text: fragment.admits(Sample(text, given)))


@st.composite
def _rolled(draw: st.DrawFn, make: Callable[[Dice], T]) -> T:
    """What a generator makes when Hypothesis throws its dice."""
    pending: list[Callable[[], Any]] = []
    # Drawn from a strategy of its own, a part can be dropped or stand in for the part around it.
    parts = st.tuples().map(lambda _: pending.pop()())

    def part(make_part: Callable[[], Any]) -> Any:
        pending.append(make_part)
        return draw(parts)

    try:
        return make(Dice(lambda bound: draw(_below(bound)), part))
    except Lacking:
        reject()


@cache
def _below(bound: int) -> st.SearchStrategy[int]:
    return st.integers(0, bound - 1)
