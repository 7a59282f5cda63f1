"""Tables (the paper, section 5)."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import chain
from typing import Any

from spec_interp.model.deadline import checked
from spec_interp.model.display import Displayable
from spec_interp.model.errors import counted
from spec_interp.model.literals import Truth
from spec_interp.model.values import Object, Value, plain


@dataclass(frozen=True, repr=False)
class Table(Displayable):
    """Named columns over a sequence of rows."""

    columns: tuple[str, ...]
    cells: tuple[tuple[Value, ...], ...]
    loaded_ids: frozenset[str] | None = field(default=None, compare=False)  # as in `Graph`

    @cached_property
    def rows(self) -> tuple[tuple[Any, ...], ...]:
        """The cells as plain Python values."""
        special = {Truth, tuple, frozenset}  # the types that `plain` changes
        if special.isdisjoint(map(type, chain.from_iterable(self.cells))):
            return self.cells
        columns = zip(*self.cells, strict=True)
        converted = (c if special.isdisjoint(map(type, c)) else map(plain, c) for c in columns)
        return tuple(zip(*converted, strict=True))

    @cached_property
    def object_columns(self) -> frozenset[str]:
        """The columns that hold a node, an edge or a path."""
        rows = checked(self.cells)
        pairs = (pair for row in rows for pair in zip(self.columns, row, strict=True))
        return frozenset(column for column, cell in pairs if isinstance(cell, Object))

    def named(self, names: Sequence[str]) -> Iterator[dict[str, Value]]:
        """Each row, with one of these names for each column, and checkpoints between the rows."""
        return (dict(zip(names, row, strict=True)) for row in checked(self.cells))

    def to_pandas(self) -> Any:
        """The table as a pandas frame: the same as the function `to_pandas`."""
        return Displayable.function("to_pandas")(self)

    def __repr__(self) -> str:
        return f"<Table: {counted(len(self.cells), 'row')} of {list(self.columns)}>"
