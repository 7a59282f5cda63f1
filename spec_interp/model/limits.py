"""The limits on a query, and the errors for passing them."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass

from spec_interp.model.deadline import checkpoint
from spec_interp.model.errors import GCoreError, Span
from spec_interp.model.memory import default_limit
from spec_interp.model.rule import rule
from spec_interp.model.values import Value, extent

# For each limit: what it bounds, and the option that raises it.
OPTIONS = {
    "query_length": ("characters in a query", "--max-query-length"),
    "nesting": ("levels of nesting", "--max-nesting"),
    "repetition": ("repetitions in a path expression", "--max-repetition"),
    "k": ("shortest walks per pair of nodes", "--max-k"),
    "bindings": ("bindings", "--max-bindings"),
    "held": ("bindings or walks held in memory at once", "--max-held"),
    "value_size": ("characters or digits in a computed value", "--max-value-size"),
    "input_size": ("bytes of input, after unpacking", "--max-input-size"),
    "memory": ("bytes of memory", "--max-memory"),
    "timeout": ("seconds", "--timeout"),
}
SIZES = "input_size", "memory"  # the limits that count bytes
UNITS = {"T": 2**40, "G": 2**30, "M": 2**20, "K": 2**10}


def show_size(size: int) -> str:
    """A number of bytes as an option would give it: 300M."""
    exact = (f"{size // n}{unit}" for unit, n in UNITS.items() if size and size % n == 0)
    return next(exact, f"{size:,}")


@dataclass(frozen=True, kw_only=True)
class Limits:
    """Bounds on the size of a query and on the work it may cause."""

    query_length: int = 100_000
    nesting: int = 250
    repetition: int = 10_000
    k: int = 10_000
    bindings: int = 20_000_000
    held: int = 5_000_000
    value_size: int = 1_000_000
    input_size: int = 2**30
    memory: int | None = None  # by default, three quarters of what there is
    timeout: float | None = None

    def __post_init__(self) -> None:
        for limit in SIZES:
            if isinstance(given := getattr(self, limit), str):
                raise TypeError(f"{limit} is a number of bytes, like 300 * 2**20, not {given!r}")

    @rule("static.limits")
    def check(self, limit: str, amount: int, span: Span | None = None) -> None:
        """amount > limit ⇒ err(limit)

        A query that passes a limit is refused as a whole.
        """
        checkpoint()
        if amount > getattr(self, limit):
            raise self.exceeded(limit, span)

    def bounded(self, computed: Value) -> Value:
        """The value, unless it is too large: aliases can double a size again and again."""
        self.check("value_size", extent(computed))
        return computed

    def hold(self, count: int) -> None:
        """Bindings that are kept, and not only passed along, count against both limits."""
        self.check("bindings", count)
        self.check("held", count)

    def exceeded(self, limit: str, span: Span | None = None) -> GCoreError:
        what, option = OPTIONS[limit]
        hint = f"raise the limit with {option} (in Python, Limits({limit}=…))"
        most = getattr(self, limit)
        if most is None:
            most = default_limit() or 0
        shown = show_size(most) if limit in SIZES else f"{most:,}"
        return GCoreError("limit", f"more than {shown} {what}", span, hint)


_in_force: ContextVar[Limits | None] = ContextVar("limits", default=None)


@contextmanager
def enforcing(limits: Limits) -> Iterator[None]:
    """Inside, each set of bindings and each queue of a path search counts against these limits."""
    token = _in_force.set(limits)
    try:
        yield
    finally:
        _in_force.reset(token)


def most_held() -> int:
    """The greatest count that `hold` lets pass."""
    limits = _in_force.get()
    return min(limits.bindings, limits.held) if limits else sys.maxsize


def hold(count: int) -> None:
    if limits := _in_force.get():
        limits.hold(count)
