"""An input that is being read: its text, its places, and who hears of warnings and progress."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeAlias

from spec_interp.formats.decoding import FilePath, decode, name_of, read_bytes
from spec_interp.formats.intake import Intake
from spec_interp.model.deadline import checkpoint
from spec_interp.model.errors import GCoreError, GCoreWarning, Source, Span, Warn, warn
from spec_interp.model.limits import Limits

Progress: TypeAlias = Callable[[str, int, int], None]  # file name, bytes done, bytes in all

_STRIDE = 1 << 20  # characters between two reports of progress


@dataclass(frozen=True)
class Options:
    encoding: str | None = None
    delimiter: str | None = None
    decimal: str | None = None
    on_warning: Warn = warn
    progress: Progress | None = None
    limits: Limits = Limits()
    exact: bool = False  # for a result to be judged: nothing is merged, added or left out


class Document:
    """A place in it is an offset into its text, or None for data that never was text."""

    def __init__(self, name: str, options: Options, text: str = "", size: int = 0) -> None:
        self.name = name
        self.options = options
        self.text = text
        self.size = size
        self._reported = 0
        self._warned: set[str] = set()

    @classmethod
    def open(cls, path: FilePath, options: Options, intake: Intake | None = None) -> "Document":
        """Documents that share an `intake` count together against the limit on input."""
        name, (data, size) = name_of(path), read_bytes(path, intake or Intake(options.limits))
        return cls(name, options, decode(data, name, options.encoding), size)

    def error(self, message: str, at: int | None = None, hint: str | None = None) -> GCoreError:
        return GCoreError("data", *self._placed(message, at), hint)

    def warn(self, message: str, at: int | None = None, hint: str | None = None) -> None:
        """Warn, but only once with the same words."""
        if message not in self._warned:
            self._warned.add(message)
            self.options.on_warning(GCoreWarning(*self._placed(message, at), hint))

    def reached(self, at: int) -> None:
        """Report progress, now and then, and at the end of the text."""
        checkpoint()
        due = at - self._reported >= _STRIDE or self._reported < len(self.text) <= at
        if due and self.options.progress:
            self._reported = at
            done = self.size * min(at, len(self.text)) // len(self.text)
            self.options.progress(self.name, done, self.size)

    def span(self, at: int) -> Span:
        return Span(Source(self.text, self.name), at, at + 1)

    def _placed(self, message: str, at: int | None) -> tuple[str, Span | None]:
        return (f"{self.name}: {message}", None) if at is None else (message, self.span(at))


def brief(text: str) -> str:
    """Someone's text in quotes, short enough for a message."""
    return repr(text if len(text) <= 60 else text[:59] + "…")
