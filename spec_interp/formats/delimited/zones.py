"""Times and timestamps in a zone, as Neo4j writes them: 2020-01-01T10:00[Europe/Stockholm]."""

import re
from contextlib import suppress
from datetime import UTC, datetime, time, tzinfo
from functools import lru_cache

from spec_interp.formats.cells import temporal
from spec_interp.formats.document import brief
from spec_interp.model.literals import without_zone
from spec_interp.model.values import Value

_NAMED = re.compile(r"(.*)\[([^\[\]]+)\]")


def in_utc(kind: str, default: str | None, cell: str) -> Value:
    """An offset goes before the cell's zone, and that before the default. Raises ValueError."""
    named = _NAMED.fullmatch(cell) if cell.endswith("]") else None
    written, name = named.groups() if named else (cell, default)
    moment = temporal(kind, written)
    if name is None:
        return moment
    local = (time if kind == "time" else datetime).fromisoformat(written)
    if local.tzinfo:
        return moment
    if (zoned := local.replace(tzinfo=_zone(name))).utcoffset() is None:
        raise ValueError(f"a time without a date needs an offset like +01:00, not {brief(name)}")
    return without_zone(zoned)


@lru_cache(maxsize=1000)
def _zone(name: str) -> tzinfo:
    if name.upper() in ("Z", "UTC", "GMT"):
        return UTC
    with suppress(ValueError):
        if name.startswith(("+", "-")):
            return time.fromisoformat("00:00" + name).tzinfo or UTC
    is_name = re.fullmatch(r"[A-Za-z][\w+-]*(/[\w+-]+){0,2}", name)
    if is_name and (zone := _looked_up(name) or _looked_up(name.title())):
        return zone
    if _looked_up("Europe/London"):
        raise ValueError(f"{brief(name)} is not a time zone like Europe/London or +01:00")
    cause = "this system has no time zone database: pip install tzdata, or write an offset"
    raise ValueError(f"the time zone {brief(name)} cannot be looked up, since {cause}")


def _looked_up(name: str) -> tzinfo | None:
    with suppress(ImportError, LookupError, OSError, ValueError):
        from zoneinfo import ZoneInfo

        return ZoneInfo(name)
    return None
