"""What a search found and what it tried, for people and for programs."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Literal, cast

from spec_interp.api.catalog import Catalog
from spec_interp.api.evaluation import execute
from spec_interp.api.query import Query
from spec_interp.equivalence.differences import Difference, Kind
from spec_interp.equivalence.inputs import LIMITS, SIDES
from spec_interp.equivalence.search import Search
from spec_interp.formats.notation import show_labels, show_name, show_value
from spec_interp.formats.sections import Section, data_sections, sections_as_text
from spec_interp.formats.terminal import as_text
from spec_interp.model.errors import Code, GCoreError, counted, ignore
from spec_interp.model.graph import Graph
from spec_interp.model.result import Failure, Result
from spec_interp.model.table import Table
from spec_interp.model.values import Value
from spec_interp.syntax import core
from spec_interp.verdict.scripts import final_query

Outcome = Graph | Table | GCoreError

_SHOWN = 8  # values of a key
_SOURCES = {
    "patterns": "built from the queries' patterns",
    "random": "at random",
    "varied": "varied from those that gave a result",
}


@dataclass(frozen=True, repr=False)
class Comparison:
    """What `compare` found. `str()` is the whole report."""

    status: Literal["different", "no difference found", "undecided"]
    summary: str
    tried: str
    warnings: tuple[str, ...] = ()
    kind: Kind | None = None
    graphs: Mapping[str, Graph] = field(default_factory=dict)
    tables: Mapping[str, Table] = field(default_factory=dict)
    parameters: Mapping[str, Value] = field(default_factory=dict)
    results: tuple[Outcome, ...] = ()

    def __str__(self) -> str:
        return sections_as_text(self._sections()).rstrip("\n")

    def __repr__(self) -> str:
        return f"<Comparison: {self.status}>"

    def _sections(self) -> Iterator[Section]:
        yield self.summary, ""
        yield from ((f"Warning: {warning}", "") for warning in self.warnings)
        default = next(iter(self.graphs), None)
        yield from data_sections(self.graphs, self.tables, self.parameters, default)
        for side, result in zip(SIDES, self.results, strict=False):
            shown = str(result) if isinstance(result, GCoreError) else as_text(result)
            yield f"Result of {side}", shown
        if not self.results:
            yield "Tried", self.tried


def report(search: Search) -> Comparison:
    tried, warnings = "\n".join(_tried(search)), tuple(_warnings(search))
    if found := search.found:
        data = found.catalog
        results = tuple(map(_outcome, found.results, search.queries, [data] * 2))
        return Comparison(
            "different", _summary(found), tried, warnings, found.kind,
            data.graphs, data.tables, data.parameters, results,
        )  # fmt: skip
    total, large = search.sources.total(), search.outcomes["too large"]
    graphs = counted(total - large, "graph")
    if undecided := search.undecided.total():
        summary = f"Undecided: no difference found, but no verdict on {undecided:,} of {graphs}."
        return Comparison("undecided", summary, tried, warnings)
    if 2 * large >= total:
        summary = f"Undecided: the queries ran to their end on only {graphs}."
        return Comparison("undecided", summary, tried, warnings)
    summary = f"No difference found on {graphs}. This is no proof that the queries are equivalent."
    return Comparison("no difference found", summary, tried, warnings)


def _outcome(result: Result, query: Query, catalog: Catalog) -> Outcome:
    """A failure is given its place in the query, if it is the reference's."""
    if not isinstance(result, Failure):
        return result
    try:
        execute(query, catalog, limits=LIMITS, on_warning=ignore)
    except GCoreError as error:
        if error.code == result.code:
            return error
    return GCoreError(cast(Code, result.code), result.message)


def _summary(found: Difference) -> str:
    failing = [s for s, r in zip(SIDES, found.results, strict=True) if isinstance(r, Failure)]
    one, other = SIDES if found.exclusive[0] else SIDES[::-1]
    if found.kind == "result":
        return "The queries differ: on this data, neither may give the other's result."
    if found.kind == "choice":
        return (
            f"The queries differ in a choice: {one} may give its result below, and {other} may not."
        )
    if failing[1:]:
        return "The queries differ in an error: on this data, they fail in different ways."
    if all(found.exclusive):
        rest = "B" if failing == ["A"] else "A"
        return (
            f"The queries differ in an error: on this data, {failing[0]} fails and {rest} does not."
        )
    what = "fail" if one in failing else "give its result below"
    return f"The queries differ in an error: on this data, {one} may {what}, and {other} may not."


def _warnings(search: Search) -> Iterator[str]:
    outcomes, found = search.outcomes, search.found
    if search.stopped:
        yield f"the search was stopped, since it needed {search.stopped}."
    if found and not search.is_minimal:
        yield "less data may show the difference too."
    if not found and not outcomes["shown"]:
        what = {"empty": "gave an empty result", "failed": "failed"}
        if always := " or ".join(words for outcome, words in what.items() if outcomes[outcome]):
            yield f"little was tested, since both queries {always} on every graph."
    finals = [final_query(script) for script in search.scripts]
    names = [[item.name for item in q.items] for q in finals if isinstance(q, core.Select)]
    if not found and len(names) == 2 and names[0] != names[1]:
        a, b = (", ".join(map(show_name, each)) for each in names)
        yield f"columns are compared by position, and their names differ: {a} against {b}."


def _tried(search: Search) -> Iterator[str]:
    sources, outcomes, vocabulary = search.sources, search.outcomes, search.vocabulary
    whole = f", which are all of up to {counted(search.exhausted, 'part')}" * (search.exhausted > 0)
    yield f"{sources['smallest']:,} of the smallest graphs{whole}"
    yield from (f"{sources[source]:,} {how}" for source, how in _SOURCES.items() if sources[source])
    yield f"the largest had {counted(search.largest, 'node')}"
    yield (
        f"{outcomes['shown']:,} gave a result that is not empty, {outcomes['empty']:,} an empty "
        f"one and {outcomes['failed']:,} an error"
    )
    if large := outcomes["too large"]:
        yield f"{large:,} made a query pass a limit, and did not count"
    yield from (f"{n:,} had no verdict: {reason}" for reason, n in search.undecided.items())
    for kind in (kind for kind in vocabulary.kinds if vocabulary.labels[kind]):
        yield f"labels of {kind}s: {' '.join(show_labels([x]) for x in vocabulary.labels[kind])}"
    for name, table in search.empty.tables.items():
        yield f"columns of {show_name(name)}: {', '.join(map(show_name, table.columns))}"
    keys = sorted({key for keys in vocabulary.keys.values() for key in keys})
    for key in keys:
        values = vocabulary.values[key]
        more = f" and {len(values) - _SHOWN:,} more" * (len(values) > _SHOWN)
        yield f"values of {show_name(key)}: {', '.join(map(show_value, values[:_SHOWN]))}{more}"
    if keys:
        yield "also absent values, several at once, and values of other kinds"
