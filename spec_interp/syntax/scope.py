"""What is known at a point of a query while it is checked and desugared."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from enum import Enum
from itertools import count
from typing import NamedTuple, Self

from spec_interp.model.deadline import checkpoint
from spec_interp.model.errors import GCoreWarning
from spec_interp.model.limits import Limits
from spec_interp.model.values import Edge, Node, Object, Path
from spec_interp.syntax import core


class Sort(Enum):
    NODE = "a node"
    EDGE = "an edge"
    PATH = "a path"
    VALUE = "a value"
    ANY = "anything"  # an alias or a column that may turn out to be an object


KINDS: dict[Sort, type[Object]] = {Sort.NODE: Node, Sort.EDGE: Edge, Sort.PATH: Path}


class Ends(NamedTuple):
    x: str
    y: str
    directed: bool


@dataclass(frozen=True)
class Declaration:
    """A name in scope, and the core variable that it stands for."""

    variable: str
    sort: Sort
    alias: bool = False
    computed: bool = False  # a path that is not a stored one
    all_paths: bool = False
    ends: tuple[Ends, ...] = ()  # of each path pattern that matches it
    locations: tuple[core.GraphId | core.Default, ...] = ()  # of the block that declares it


class Column(NamedTuple):
    name: str
    holds_objects: bool


@dataclass(frozen=True)
class Schema:
    """The names in the catalog: all that static checks need of the data."""

    graphs: tuple[str, ...]
    tables: tuple[tuple[str, tuple[Column, ...]], ...]
    parameters: tuple[str, ...]


@dataclass(frozen=True)
class Scope:
    schema: Schema | None  # None: check without data
    limits: Limits
    numbers: Iterator[int] = field(default_factory=lambda: count(1))
    warnings: list[GCoreWarning] = field(default_factory=list)
    heads: list[core.Head] = field(default_factory=list)  # collects what is hoisted
    tables: set[str] = field(default_factory=set)  # collects those that are read as graphs
    graphs: Mapping[str, core.GraphId] = field(default_factory=dict)
    views: Mapping[str, core.PathView] = field(default_factory=dict)
    names: Mapping[str, Declaration] = field(default_factory=dict)
    open: bool = False  # under a FROM whose columns are unknown, any name may be one
    aggregates: list[core.Aggregate] | None = None  # collects them where they may stand
    totals: frozenset[str] = frozenset()  # this SELECT's aliases that hold an aggregate
    elsewhere: Mapping[str, str] = field(default_factory=dict)  # why a name is not visible here

    def fresh(self, stem: str = "") -> str:
        checkpoint()
        return f"{stem}#{next(self.numbers)}"

    def declare(self, name: str, declaration: Declaration) -> Self:
        checkpoint()
        return replace(self, names={**self.names, name: declaration})

    def explain(self, names: list[str], reason: str) -> Self:
        return replace(self, elsewhere={**self.elsewhere, **dict.fromkeys(names, reason)})

    def correlated(self) -> Self:
        """The scope of a subquery that sees the variables."""
        return replace(self, aggregates=None, totals=frozenset())

    def uncorrelated(self) -> Self:
        """The scope of a query that sees graphs and views, but no variables (ruling M5)."""
        reason = "a query after ON, in a GRAPH or PATH clause or as a construct sees no variables"
        return replace(self.correlated().explain(list(self.names), reason), names={}, open=False)

    def warn(self, warning: GCoreWarning) -> None:
        self.warnings.append(warning)
