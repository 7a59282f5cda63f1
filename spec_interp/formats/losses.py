"""What other formats hold and G-CORE does not. `what` names a column, a key or an attribute."""

import re

from spec_interp.formats.document import Document, brief

NOT_FINITE = re.compile(r"[-+]?(nan|inf|infinity)", re.I)
NANOSECONDS = re.compile(r":\d\d[.,]\d{6}0*[1-9]")


def not_finite(document: Document, what: str, at: int | None) -> None:
    message = f"{what}: G-CORE has no NaN or infinity"
    if document.options.exact:
        raise document.error(message, at)
    document.warn(f"{message}, so these values are left out", at)


def nanoseconds(document: Document, what: str, at: int | None) -> None:
    document.warn(f"{what}: times are cut to microseconds, so their nanoseconds are lost", at)


def unknown_type(document: Document, what: str, type: str, at: int | None) -> None:
    document.warn(f"{what}: G-CORE has no type {brief(type)}, so the values are text", at)
