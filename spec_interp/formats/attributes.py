"""What NetworkX graphs and pandas frames share: objects as mappings of Python attributes."""

from collections.abc import Iterable, Mapping
from datetime import MAXYEAR, MINYEAR, date
from importlib import import_module
from math import isinf
from typing import Any

from spec_interp.formats import losses
from spec_interp.formats.building import Labels, Values
from spec_interp.formats.document import Document, brief
from spec_interp.formats.labels import read_labels, split_labels
from spec_interp.model.errors import GCoreError, GCoreWarning, Warn
from spec_interp.model.graph import Records
from spec_interp.model.python import as_property, from_python
from spec_interp.model.values import EMPTY, Value


def optional_library(name: str) -> Any:
    try:
        return import_module(name)
    except ImportError:
        hint = f"install it: pip install {name}"
        raise GCoreError("unsupported", f"{name} is not installed", hint=hint) from None


def value_of(document: Document, given: Any, what: str, *, is_property: bool = False) -> Value:
    """`from_python`, for NumPy's and pandas' values too, and with NaN as a missing value."""

    def standard(given: Any) -> Any:
        if type(given).__module__ == "numpy" and given.dtype.kind == "M":
            given = [*given] if given.ndim else moment(given)
        elif type(given).__module__ == "numpy" and given.dtype.kind != "m":
            given = given.tolist()  # a duration would become a bare number
        elif type(given).__name__ == "Timestamp":
            given = moment(given.to_datetime64())
        if isinstance(given, list | tuple | set | frozenset):
            return (list if isinstance(given, list | tuple) else frozenset)(map(member, given))
        if is_property and isinstance(given, float) and isinf(given):
            return losses.not_finite(document, what, None)
        is_missing = type(given).__name__ in ("NAType", "NaTType")
        return None if is_missing or (isinstance(given, float) and given != given) else given

    def member(given: Any) -> Any:
        return tuple(found) if isinstance(found := standard(given), list) else found

    def moment(given: Any) -> date | None:
        if given != given:
            return None
        if not MINYEAR <= 1970 + int(given.astype("datetime64[Y]").astype("int64")) <= MAXYEAR:
            raise GCoreError("data", f"{what}: {given} is outside the years 1 to 9999")
        cut = given if str(given.dtype).endswith("[D]") else given.astype("datetime64[us]")
        if cut != given:
            losses.nanoseconds(document, what, None)
        found: date = cut.item()
        return found

    return from_python(standard(given), what)


def from_attributes(
    document: Document,
    kind: str,
    attributes: Mapping[Any, Any],
    labels_under: str | None,
    where: str,
) -> tuple[Labels, Values]:
    labels: Labels = ()
    values = {}
    for key, given in attributes.items():
        what = f"attribute {brief(str(key))}"
        try:
            value = as_property(value_of(document, given, what, is_property=True))
        except GCoreError as error:
            fault = error.message if error.code == "data" else f"{what}: {error.message}"
            raise GCoreError("data", f"{where}, {fault}") from None
        if key == labels_under:
            labels, is_property = _labels(kind, key, given, value)
            value = value if is_property else EMPTY
        if value != EMPTY:
            values[str(key)] = value
    return labels, values


def _labels(kind: str, key: str, given: Any, value: Value) -> tuple[Labels, bool]:
    """Here `labels` is the documented place for them, so any name is one."""
    labels, is_property = read_labels(kind, key, value, isinstance(given, str))
    if key == "labels" and isinstance(given, str) and (labels or ":" not in given):
        return split_labels(key, given), False
    return labels, is_property


def to_attributes(
    records: Records, reserved: Iterable[str], on_warning: Warn
) -> dict[str, dict[str, Any]]:
    """By identifier: `labels` as a list, and each property as its value or a list of several."""
    keys = {key for record in records.values() for key in record.values}
    renamed = {}
    for key in sorted(keys.intersection(["labels", "labelV", "labelE", *reserved])):
        renamed[key] = key + "_"
        while renamed[key] in keys:
            renamed[key] += "_"
        on_warning(GCoreWarning(f"the property {key!r} is renamed {renamed[key]!r}"))
    made = {}
    for id in sorted(records):
        listed = records[id].properties.items()
        values = {renamed.get(k, k): found[0] if len(found) == 1 else found for k, found in listed}
        made[id] = {"labels": sorted(records[id].labels), **values}
    return made
