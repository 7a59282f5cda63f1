"""How much memory the process has, and may have, as far as the system tells."""

import os
import sys
from collections.abc import Iterator
from contextlib import suppress
from functools import cache


def resident() -> int | None:
    """The bytes that the process has in memory now. Only Linux tells."""
    try:
        with open("/proc/self/statm", "rb", buffering=0) as file:
            return int(file.read(200).split()[1]) * os.sysconf("SC_PAGE_SIZE")
    except (OSError, ValueError, IndexError, AttributeError):
        return None


def peak() -> int:
    """The most bytes that the process has ever had in memory, or 0."""
    with suppress(ImportError, AttributeError, OSError):
        import resource

        unit = 1 if sys.platform == "darwin" else 1024
        return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * unit
    return 0


@cache
def default_limit() -> int | None:
    """Three quarters of the least that the machine, a container or `ulimit -v` allows."""
    sizes = [size for size in (*_machine(), *_containers(), *_address_space()) if size > 0]
    return min(sizes) * 3 // 4 >> 20 << 20 if sizes else None


def _machine() -> Iterator[int]:
    with suppress(AttributeError, ValueError, OSError):
        yield os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")


def _address_space() -> Iterator[int]:
    with suppress(ImportError, AttributeError, ValueError, OSError):
        import resource

        yield resource.getrlimit(resource.RLIMIT_AS)[0]


def _containers(root: str = "/") -> Iterator[int]:
    """The limits of the process's control group and of those above it, in versions 2 and 1."""
    for line in _read(root, "proc/self/cgroup").splitlines():
        controllers, _, group = line.partition(":")[2].partition(":")
        if not controllers:
            mount, name = "sys/fs/cgroup", "memory.max"
        elif "memory" in controllers.split(","):
            mount, name = "sys/fs/cgroup/memory", "memory.limit_in_bytes"
        else:
            continue
        folders = group.split("/")
        for depth in range(len(folders)):  # a container may see its own group as the top
            with suppress(ValueError):  # "max", or no such file
                yield int(_read(root, mount, *folders[: depth + 1], name))


def _read(*path: str) -> str:
    try:
        with open(os.path.join(*path), "rb") as file:
            return os.fsdecode(file.read())
    except OSError:
        return ""
