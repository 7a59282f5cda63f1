"""Running work under the limits that no rule can check by itself: time, stack and memory."""

from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from contextvars import ContextVar
from time import monotonic
from typing import TypeVar

from spec_interp.model import memory
from spec_interp.model.deadline import Expired, Test, watching
from spec_interp.model.errors import GCoreError
from spec_interp.model.limits import OPTIONS, Limits
from spec_interp.model.stack import recursion_limit, safe_frames

T = TypeVar("T")

_SMALL = 2**22  # bytes that are not worth asking for


def guarded(work: Callable[[], T], limits: Limits, *, deep: bool = False) -> T:
    """`work()`, with running out of time, stack or memory turned into a `limit` error.

    The limits of a `guarded` around this one still hold, and that one raises their errors.
    `deep` gives the work a stack for as much nesting as the limits allow.
    """
    try:
        with ExitStack() as blocks:
            if limits.timeout is not None:
                blocks.enter_context(watching(_deadline(limits, monotonic() + limits.timeout)))
            if ceiling := _lower_ceiling(limits):
                blocks.enter_context(_under(ceiling))
            blocks.enter_context(recursion_limit(safe_frames(limits.nesting) if deep else 0))
            return work()
    except RecursionError:
        hint = f"flatten the query; {OPTIONS['nesting'][1]} also enlarges the stack, up to a point"
        raise GCoreError("limit", "nested too deeply for the stack", hint=hint) from None
    except MemoryError:
        pass  # leave the handler first: its traceback holds on to the memory
    raise out_of_memory()


def out_of_memory() -> GCoreError:
    hint = f"the system refused more before {OPTIONS['memory'][1]} was reached; narrow the query"
    return GCoreError("limit", "out of memory", hint=hint + " or the data")


def reserve(size: int) -> None:
    """A checkpoint before a single step that will take this many bytes."""
    if size > _SMALL and (ceiling := _ceiling.get()) and (error := ceiling(size)):
        raise Expired(error, ceiling)


def _deadline(limits: Limits, end: float) -> Test:
    return lambda: limits.exceeded("timeout") if monotonic() >= end else None


class _Ceiling:
    """The test of a limit on memory."""

    def __init__(self, size: int) -> None:
        self.size = size
        self._old_peak: int | None = None

    def __call__(self, more: int = 0) -> GCoreError | None:
        is_over = self._used() + more > self.size
        return Limits(memory=self.size).exceeded("memory") if is_over else None

    def _used(self) -> int:
        if (used := memory.resident()) is not None:
            return used
        # A peak never falls, so only a new one is this work's doing.
        peak = memory.peak()
        self._old_peak = self._old_peak or peak
        return peak if peak > self._old_peak else 0


_ceiling: ContextVar[_Ceiling | None] = ContextVar("ceiling", default=None)


def _lower_ceiling(limits: Limits) -> _Ceiling | None:
    """The limit on memory, unless one as low is in force. The default gives way to any other."""
    size, outer = limits.memory, _ceiling.get()
    if size is None and not outer:
        size = memory.default_limit()
    return None if size is None or (outer and outer.size <= size) else _Ceiling(size)


@contextmanager
def _under(ceiling: _Ceiling) -> Iterator[None]:
    token = _ceiling.set(ceiling)
    try:
        with watching(ceiling):
            yield
    finally:
        _ceiling.reset(token)
