"""Writing files so that a failure leaves the old ones whole."""

import errno
import os
import re
import stat
from collections.abc import Mapping
from contextlib import suppress

from spec_interp.formats.decoding import FilePath, file_error
from spec_interp.model.errors import printable

_CONTROLS = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]")
_DESCRIPTORS = {"-": 1, "/dev/stdout": 1, "/dev/stderr": 2}


def for_terminal(data: bytes) -> str:
    """With the characters that would command a terminal, or reorder its text, spelled out."""
    text = data.decode(errors="backslashreplace").replace("\r\n", "\n")
    return _CONTROLS.sub(lambda found: printable(found[0]), text)


def write_atomically(path: FilePath, data: bytes) -> None:
    """Replace a file in one step, or write to a pipe or a device. "-" is standard output."""
    write_together({os.fspath(path): data})


def write_together(contents: Mapping[str, bytes]) -> None:
    """No file is replaced until all are written."""
    staged: dict[str, str] = {}  # path → the temporary file beside its target
    try:
        for path, data in contents.items():
            if (stream := _stream(path)) is None:
                _stage(path, data, staged)
            else:
                with open(stream, "wb", closefd=stream == path) as file:
                    file.write(for_terminal(data).encode() if file.isatty() else data)
        for path in list(staged):
            os.replace(staged[path], os.path.realpath(path))
            del staged[path]
    except BrokenPipeError:
        raise  # the reader has seen enough: no fault of the data
    except (OSError, ValueError) as error:
        raise file_error("write", "standard output" if path == "-" else path, error) from None
    finally:
        for temporary in staged.values():
            with suppress(OSError):
                os.remove(temporary)


def _stream(path: str) -> int | str | None:
    """What to open if the path is no file that can be replaced."""
    if numbered := re.fullmatch(r"/(?:dev|proc/self)/fd/([0-9]{1,9})", path):
        return int(numbered[1])
    if path in _DESCRIPTORS:  # even if redirected to a file, which the shell holds open
        return _DESCRIPTORS[path]
    try:
        return None if stat.S_ISREG(os.stat(path).st_mode) else path
    except FileNotFoundError:
        return None if os.path.basename(path) else path


def _stage(path: str, data: bytes, staged: dict[str, str]) -> None:
    target = os.path.realpath(path)  # a symbolic link stays one
    old = os.stat(target) if os.path.exists(target) else None
    if old and not os.access(target, os.W_OK):
        raise PermissionError(errno.EACCES, os.strerror(errno.EACCES))
    temporary = os.path.join(os.path.dirname(target), f".g-core-{os.urandom(8).hex()}.tmp")
    mode = 0o600 if old else 0o666
    with open(temporary, "xb", opener=lambda name, flags: os.open(name, flags, mode)) as file:
        staged[path] = temporary
        file.write(data)
        file.flush()
        os.fsync(file.fileno())
    if old:
        with suppress(OSError, AttributeError):  # not ours to give, or not on this system
            os.chown(temporary, old.st_uid, old.st_gid)
        os.chmod(temporary, stat.S_IMODE(old.st_mode))
