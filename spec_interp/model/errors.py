"""Errors and warnings, with their place in a query or a file."""

import sys
import warnings
from collections.abc import Callable, Iterable
from functools import wraps
from typing import Literal, NamedTuple, ParamSpec, TypeVar, get_args

Code = Literal[
    "syntax", "static", "unsupported", "catalog", "type",
    "arithmetic", "cost", "identity", "data", "limit",
]  # fmt: skip
CODES: tuple[str, ...] = get_args(Code)

P = ParamSpec("P")
T = TypeVar("T")

_SHOWN = 50  # characters of a long line shown on either side of the caret


class Source(NamedTuple):
    """A text and, for messages, the name of the file it came from."""

    text: str
    name: str = "query"


class Span(NamedTuple):
    """The characters start:end of a source."""

    source: Source
    start: int
    end: int

    @property
    def line(self) -> int:
        return self.source.text.count("\n", 0, self.start) + 1

    @property
    def column(self) -> int:
        return self.start - self.source.text.rfind("\n", 0, self.start)

    def excerpt(self) -> str:
        """The place, the line, and carets under the span."""
        line, at = self.source.text.split("\n")[self.line - 1].rstrip("\r"), self.column - 1
        before = ("…" if at > _SHOWN else "") + line[max(0, at - _SHOWN) : at]
        rest = line[at : at + _SHOWN] + ("…" if len(line) > at + _SHOWN else "")
        before, rest = before.replace("\t", " "), rest.replace("\t", " ")
        marked = printable(rest[: self.end - self.start])
        gutter = " " * len(str(self.line))
        return (
            f"{gutter}--> {printable(self.source.name)}:{self.line}:{self.column}\n"
            f"{self.line} | {printable(before + rest)}\n"
            f"{gutter} | {' ' * width(printable(before))}{'^' * max(1, width(marked))}"
        )


def printable(text: str) -> str:
    """The text with control characters spelled out, so that a terminal shows them."""
    if text.isprintable():
        return text
    return "".join(c if c.isprintable() else ascii(c)[1:-1] for c in text)


def width(text: str) -> int:
    """The number of terminal columns that printable text takes."""
    if text.isascii():
        return len(text)
    from wcwidth import wcswidth

    return max(int(wcswidth(text)), 0)


def _render(heading: str, message: str, span: Span | None, hint: str | None) -> str:
    lines = [f"{heading}: {printable(message)}"]
    if span:
        lines.append(span.excerpt())
    if hint:
        lines.append(f"hint: {printable(hint)}")
    return "\n".join(lines)


class GCoreError(Exception):
    """A fault in a query or its data. `code` says of which kind; `str()` is the full report."""

    def __init__(
        self, code: Code, message: str, span: Span | None = None, hint: str | None = None
    ) -> None:
        super().__init__(code, message, span, hint)
        self.code = code
        self.message = message
        self.span = span
        self.hint = hint

    @property
    def line(self) -> int | None:
        return self.span.line if self.span else None

    @property
    def column(self) -> int | None:
        return self.span.column if self.span else None

    def at(self, span: Span | None) -> "GCoreError":
        """This error, placed at `span` unless it has a place already."""
        return self if self.span else GCoreError(self.code, self.message, span, self.hint)

    def __str__(self) -> str:
        return _render(f"error[{self.code}]", self.message, self.span, self.hint)

    def _render_traceback_(self) -> list[str]:
        """What IPython and Jupyter show in place of a traceback."""
        return "\n".join([str(self), *getattr(self, "__notes__", ())]).split("\n")


def without_frames(function: Callable[P, T]) -> Callable[P, T]:
    """A fault in a query has its place in the query, so our frames are dropped from its traceback.
    Any other exception keeps them."""

    @wraps(function)
    def call(*args: P.args, **kwargs: P.kwargs) -> T:
        try:
            return function(*args, **kwargs)
        except GCoreError as error:
            raise error.with_traceback(None) from None

    return call


class located:
    """A block whose errors are placed at `span`, unless they have a place already."""

    __slots__ = ("_span",)

    def __init__(self, span: Span | None) -> None:
        self._span = span

    def __enter__(self) -> None:
        pass

    def __exit__(self, kind: object, error: BaseException | None, traceback: object) -> None:
        if kind and isinstance(error, GCoreError) and not error.span:
            raise error.at(self._span) from None


class GCoreWarning(UserWarning):
    """Something valid that is probably not what was meant. `str()` is the full report."""

    def __init__(self, message: str, span: Span | None = None, hint: str | None = None) -> None:
        super().__init__(message, span, hint)
        self.message = message
        self.span = span
        self.hint = hint

    def __str__(self) -> str:
        return _render("warning", self.message, self.span, self.hint)


Warn = Callable[[GCoreWarning], None]


def warn(warning: GCoreWarning) -> None:
    """Where warnings go unless the caller takes them: Python's `warnings`, at the caller's line."""
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_globals.get("__name__", "").startswith("spec_interp."):
        frame, level = frame.f_back, level + 1
    warnings.warn(warning, stacklevel=level)


def ignore(warning: GCoreWarning) -> None:
    """For callers to whom warnings are no part of an answer."""


def counted(number: int, thing: str) -> str:
    return f"{number:,} {thing}{'' if number == 1 else 's'}"


def did_you_mean(name: str, known: Iterable[str]) -> str | None:
    """A hint that names the known name nearest to `name`, if any is near."""
    from difflib import SequenceMatcher, get_close_matches  # only needed once something is wrong

    name = name.casefold()
    by_folded = {other.casefold(): other for other in sorted(known, reverse=True)}
    for other in get_close_matches(name, by_folded, n=len(by_folded) + 1):
        # Some letters in common, as `median` has with `min`, are not enough.
        is_slip = sorted(other) == sorted(name) or SequenceMatcher(a=other, b=name).ratio() >= 0.75
        if is_slip or other[:4] == name[:4]:
            return f"did you mean `{by_folded[other]}`?"
    return None
