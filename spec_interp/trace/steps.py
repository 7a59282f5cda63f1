"""A derivation, ready to be written: already shortened, and all text but for its pictures."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from spec_interp.model.errors import GCoreError, counted
from spec_interp.model.graph import Graph
from spec_interp.model.table import Table


@dataclass(frozen=True, kw_only=True)
class Detail:
    """How much a derivation shows."""

    depth: int | None = None  # levels of the tree
    rows: int = 8  # of a table; of a graph, that many nodes, edges and paths
    repeats: int = 2  # of the applications that are made once per binding, group or node


USUAL = Detail()


@dataclass(frozen=True)
class Exhibit:
    """What a rule gave. A table has `columns` and `rows`, a graph `lines`, a value only `name`."""

    name: str
    size: str = ""
    columns: tuple[str, ...] = ()
    rows: tuple[tuple[str, ...], ...] = ()
    lines: tuple[str, ...] = ()
    picture: Graph | None = None  # the whole graph, if it is small
    omitted: str = ""  # how much of it is cut off
    hidden: str = ""  # the anonymous variables that have no column
    again: bool = False  # it was shown earlier, under the same name

    @property
    def title(self) -> str:
        rest = ", as above" if self.again else self.hidden and f", without {self.hidden}"
        size = self.size + rest
        return f"{self.name} ({size})" if size else self.name

    @property
    def is_brief(self) -> bool:
        """Whether the title says all that needs saying here."""
        return self.again or not (self.rows or self.lines)


@dataclass
class Step:
    """One application of a rule."""

    rule: str
    subject: str  # the core syntax, or the operands by name
    result: Exhibit
    given: str = ""  # the binding or group at hand
    steps: list[Step] = field(default_factory=list)
    is_repeated: bool = False  # it is one of a kind that is applied per binding, group or node
    failed: bool = False
    more: int = 0  # like applications that were folded into this one and those before it
    cut: int = 0  # applications directly under this one that lie too deep

    @property
    def more_note(self) -> str:
        return f"… and {counted(self.more, 'more application')} like this" if self.more else ""

    @property
    def cut_note(self) -> str:
        return f"… {counted(self.cut, 'application')} not shown" if self.cut else ""

    @property
    def source_note(self) -> str:
        """A table or graph may stand far below the rule that gave it."""
        return f" by {self.rule}" if self.steps and self.result.size else ""

    @property
    def is_leaf(self) -> bool:
        return not (self.steps or self.cut)


@dataclass(frozen=True)
class Derivation:
    written: Sequence[str]  # the lines of the query as it was written
    query: Sequence[str]  # the lines of the core syntax
    steps: Sequence[Step]
    result: Exhibit
    outcome: Graph | Table | GCoreError  # in full, with the true identifiers

    def visits(self) -> Iterator[tuple[Step, int, bool]]:
        """Each step with its level, on the way in (True) and out. No depth exhausts the stack."""
        pending = [(step, 0, True) for step in reversed(self.steps)]
        while pending:
            step, level, entering = visit = pending.pop()
            yield visit
            if entering:
                pending.append((step, level, False))
                pending += [(inner, level + 1, True) for inner in reversed(step.steps)]
