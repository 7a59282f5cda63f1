"""Reading bytes from files and pipes, and unpacking gzip, within the limit on the size of input."""

import os
import stat
import sys
from collections.abc import Callable, Iterator
from contextlib import nullcontext
from io import BytesIO
from itertools import chain
from typing import IO, cast

from spec_interp.model.deadline import checkpoint
from spec_interp.model.errors import GCoreError
from spec_interp.model.guard import reserve
from spec_interp.model.limits import Limits

_CHUNK = 2**20
_GZIP = b"\x1f\x8b"


class Intake:
    """One input: a file, a pipe, or all the files of a folder together."""

    def __init__(self, limits: Limits) -> None:
        self._limits = limits
        self._left = limits.input_size

    def read(self, path: str | None, name: str) -> tuple[bytes, int]:
        """The unpacked content and the size as stored. None is standard input. Raises OSError."""
        if path is None and not sys.stdin:
            return b"", 0
        with nullcontext(sys.stdin.buffer) if path is None else open(path, "rb") as file:
            start = file.read(len(_GZIP))
            if start == _GZIP:
                return self._unpacked(_Recorder(start, file), name)
            if path is not None and stat.S_ISREG((status := os.fstat(file.fileno())).st_mode):
                self._admit(status.st_size, name)
            # A terminal gives its end of input only once, so nothing is read past a short piece.
            rest = _chunks(file.read) if len(start) == len(_GZIP) else iter(())
            data = self._joined(chain([start], rest), name)
            return data, len(data)

    def _unpacked(self, packed: "_Recorder", name: str) -> tuple[bytes, int]:
        """Measured before it is kept, so that refusing a small file takes little memory."""
        import gzip
        import zlib

        size = 0
        try:
            for chunk in _chunks(gzip.GzipFile(fileobj=cast(IO[bytes], packed), mode="rb").read):
                self._admit(size := size + len(chunk), name)
        except (gzip.BadGzipFile, EOFError, zlib.error) as error:
            raise GCoreError("data", f"{name} is a damaged gzip file: {error}") from None
        reserve(size)
        packed.copy.seek(0)
        data = self._joined(_chunks(gzip.GzipFile(fileobj=packed.copy, mode="rb").read), name)
        return data, packed.copy.tell()

    def _joined(self, chunks: Iterator[bytes], name: str) -> bytes:
        whole = BytesIO()
        for chunk in chunks:
            self._admit(whole.tell() + len(chunk), name)
            whole.write(chunk)
        self._left -= whole.tell()
        return whole.getvalue()

    def _admit(self, size: int, name: str) -> None:
        if size > self._left:
            error = self._limits.exceeded("input_size")
            others = " with the files before it" if self._left < self._limits.input_size else ""
            raise GCoreError("limit", f"{name}{others}: {error.message}", hint=error.hint)


def _chunks(read: Callable[[int], bytes]) -> Iterator[bytes]:
    while True:
        checkpoint()
        yield (chunk := read(_CHUNK))
        if len(chunk) < _CHUNK:
            return


class _Recorder:
    """A file whose start has been read already. It keeps a copy, since a pipe is read only once."""

    def __init__(self, start: bytes, file: IO[bytes]) -> None:
        self._start, self._file = BytesIO(start), file
        self.copy = BytesIO()

    def read(self, size: int) -> bytes:
        checkpoint()
        data = self._start.read(size)
        data += self._file.read(size - len(data))
        self.copy.write(data)
        return data
