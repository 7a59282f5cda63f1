"""The one place where bytes become text: encodings and line ends."""

import codecs
import os
import re
import sys
from typing import TypeAlias

from spec_interp.formats.foreign import refuse_binary
from spec_interp.formats.intake import Intake
from spec_interp.model.errors import GCoreError, Source, Span
from spec_interp.model.guard import guarded, reserve
from spec_interp.model.limits import Limits

FilePath: TypeAlias = str | os.PathLike[str]

_MARKS = {  # the longer first: the mark of UTF-32-LE starts with that of UTF-16-LE
    codecs.BOM_UTF32_LE: "utf-32-le",
    codecs.BOM_UTF32_BE: "utf-32-be",
    codecs.BOM_UTF8: "utf-8",
    codecs.BOM_UTF16_LE: "utf-16-le",
    codecs.BOM_UTF16_BE: "utf-16-be",
}
_DECLARED = rb"""<\?xml[^>]{0,80}?encoding\s*=\s*["']([\w.-]+)["']"""


def name_of(path: FilePath) -> str:
    """What messages call the file."""
    return "standard input" if path == "-" else os.fsdecode(path)


def read_text(path: FilePath, encoding: str | None = None, limits: Limits = Limits()) -> str:
    """The text of a file, or for "-" of standard input, with "\\n" ending its lines."""
    return guarded(
        lambda: decode(read_bytes(path, Intake(limits))[0], name_of(path), encoding), limits
    )


def read_bytes(path: FilePath, intake: Intake) -> tuple[bytes, int]:
    """The content, unpacked if it is gzip, and the size as stored."""
    try:
        return intake.read(None if path == "-" else os.fspath(path), name_of(path))
    except (OSError, ValueError) as error:
        raise file_error("read", path, error) from None


def file_error(verb: str, path: FilePath, error: OSError | ValueError) -> GCoreError:
    """What the operating system refused, in plain words."""
    if isinstance(error, IsADirectoryError):
        cause = "it is a folder"
    else:
        cause = (getattr(error, "strerror", None) or str(error)).lower()
    return GCoreError("data", f"cannot {verb} {name_of(path)}: {cause}")


def decode(data: bytes, name: str, encoding: str | None = None) -> str:
    """The bytes as text. What they say of their own encoding goes before `encoding`."""
    refuse_binary(name, data)
    reserve(len(data) * (1 if data.isascii() else 2))
    marked = next((e for mark, e in _MARKS.items() if data.startswith(mark)), None)
    chosen = marked or _wide(data[:4096]) or _narrow(data, encoding)
    try:
        text = data.decode(chosen)
    except UnicodeDecodeError as error:
        raise _undecodable(data, name, chosen, error.start) from None
    except (LookupError, ValueError):
        hint = "encodings have names like utf-8, cp1252, cp1251, gbk or shift_jis"
        raise GCoreError("data", f"{name}: unknown encoding {chosen!r}", hint=hint) from None
    return _line_feeds(text.lstrip("\ufeff"))


def _line_feeds(text: str) -> str:
    if "\r" not in text:
        return text
    reserve(sys.getsizeof(text))
    return text.replace("\r\n", "\n").replace("\r", "\n")


def _wide(start: bytes) -> str | None:
    """UTF-16 or UTF-32 without a mark, told by where the zero bytes of ASCII characters lie."""
    zeros = [start[i::4].count(0) for i in range(4)]
    if sum(zeros) * 8 <= len(start):
        return None
    if len(start) % 4 == 0:
        if zeros[3] * 4 == len(start) and zeros[2] * 8 > len(start):
            return "utf-32-le"
        if zeros[0] * 4 == len(start) and zeros[1] * 8 > len(start):
            return "utf-32-be"
    even, odd = zeros[0] + zeros[2], zeros[1] + zeros[3]
    return "utf-16-le" if odd > 4 * even else "utf-16-be" if even > 4 * odd else None


def _narrow(data: bytes, asked: str | None) -> str:
    declared = re.match(_DECLARED, data)
    if asked is None and declared and not declared[1].lower().startswith((b"utf-16", b"utf-32")):
        asked = declared[1].decode()
    # One option serves all the files of a run. Text in a one-byte code page is next to never
    # valid UTF-8, so a file that is valid is not the one that the option was given for.
    if asked is None or (not data.isascii() and _is_utf8(data) and _is_one_byte(asked)):
        return "utf-8"
    return asked


def _is_utf8(data: bytes) -> bool:
    try:
        data.decode()
    except UnicodeDecodeError:
        return False
    return True


def _is_one_byte(encoding: str) -> bool:
    try:
        return len(bytes(range(128, 256)).decode(encoding, "replace")) == 128
    except (LookupError, ValueError):
        return False


def _western_word(data: bytes, at: int) -> str:
    """The word at this byte in Windows-1252. Only its writer can tell whether that is the word."""
    start = re.findall(rb"[A-Za-z]*\Z", data[max(0, at - 20) : at])[0]
    rest = re.findall(rb"^[A-Za-z\x80-\xff]*", data[at : at + 20])[0]
    word: str = (start + rest).decode("cp1252", "replace")
    return "" if "\ufffd" in word else word


def _undecodable(data: bytes, name: str, encoding: str, at: int) -> GCoreError:
    try:
        before, after = (part.decode(encoding, "replace") for part in (data[:at], data[at:][:200]))
    except ValueError:  # a codec that knows no "replace"
        before = after = ""
    before = _line_feeds(before.lstrip("\ufeff"))
    span = Span(Source(before + _line_feeds(after), name), len(before), len(before) + 1)
    hint = "save it as UTF-8, or name its encoding: --encoding cp1252 (in Python, encoding=…)"
    if encoding == "utf-8" and (word := _western_word(data, at)):
        hint += f"; cp1252 reads this word as {word!r}"
    message = (
        f"{name} is not {encoding.upper()} text: byte 0x{data[at : at + 1].hex()} does not fit"
    )
    return GCoreError("data", message, span, hint)
