"""Room for deep recursion, on the caller's own stack.

The recursion limit belongs to the whole process. So it is raised only while some thread needs it,
and only as far as any code can recurse without overflowing the machine's stack.
"""

import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar

_FRAMES_PER_LEVEL = 400  # at the default nesting, enough for the longest chain of operators
_LEAST_LEVELS = 250
_MOST_FRAMES = 1_000_000
_FRAMES_IN_WEBASSEMBLY = 3000  # the browser's stack is small, and Python cannot see it
_BYTES_PER_FRAME = 700  # a call that passes through a built-in such as `map` takes 640
_USUAL_BYTES, _SMALL_BYTES = 8 * 2**20, 2_000_000

# The size of the stack, for a caller who has enlarged it.
known_size: ContextVar[int | None] = ContextVar("known_size", default=None)

_lock = threading.Lock()
_wanted: list[tuple[int, int]] = []  # the thread and the frames of each block in `recursion_limit`
_limits = {"own": 0, "set": 0}  # the process's own limit, and the one that we left in force


def safe_frames(nesting: int) -> int:
    """As many frames as this nesting may take, or else as many as cannot crash the process."""
    frames = min(max(nesting, _LEAST_LEVELS) * _FRAMES_PER_LEVEL, _MOST_FRAMES)
    if sys.platform in ("emscripten", "wasi"):
        return _FRAMES_IN_WEBASSEMBLY
    if sys.version_info >= (3, 12):  # it has a limit of its own for calls that take machine stack
        return frames
    return min(frames, (known_size.get() or _stack_size()) // _BYTES_PER_FRAME)


def _stack_size() -> int:
    try:
        import resource
    except ImportError:
        return _SMALL_BYTES
    size = resource.getrlimit(resource.RLIMIT_STACK)[0]
    if threading.current_thread() is threading.main_thread():
        return size if 0 < size < _USUAL_BYTES else _USUAL_BYTES
    with _lock:
        threading.stack_size(chosen := threading.stack_size())  # asking also resets it
    return min(chosen or (size if size > 0 else _SMALL_BYTES), _USUAL_BYTES)


@contextmanager
def recursion_limit(frames: int) -> Iterator[None]:
    """At least this limit. It falls again only while no other thread is inside: that one may have
    gone deeper meanwhile, and Python 3.11 aborts if it finds itself far beyond the limit."""
    block = threading.get_ident(), frames
    with _lock:
        if not _wanted or sys.getrecursionlimit() != _limits["set"]:
            _limits["own"] = sys.getrecursionlimit()
        _wanted.append(block)
        _set_limit(max(frames, sys.getrecursionlimit()))
    try:
        yield
    finally:
        with _lock:
            _wanted.remove(block)
            if sys.getrecursionlimit() != _limits["set"]:  # the host has set another meanwhile
                _limits["own"] = sys.getrecursionlimit()
            if all(thread == block[0] for thread, _ in _wanted):
                _set_limit(max([_limits["own"], *(each for _, each in _wanted)]))


def _set_limit(frames: int) -> None:
    if frames != sys.getrecursionlimit():
        with suppress(RecursionError):  # the caller itself stands deeper than that
            sys.setrecursionlimit(frames)
    _limits["set"] = sys.getrecursionlimit()
