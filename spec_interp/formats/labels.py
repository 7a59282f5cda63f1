"""Labels in formats that have only attributes: GraphML, node-link JSON, NetworkX and pandas."""

import re
from collections.abc import Container

from spec_interp.formats.building import Labels
from spec_interp.model.values import Value, ordered, spell

_KEYS = {"node": ("labelV", "labels", "label"), "edge": ("labelE", "labels", "label")}
_NEO4J_FORM = re.compile(r"\s*(:[^:\s][^:]*)*")
_NAMES = re.compile(r"\s*[^\W\d][\w-]*(:[^\W\d][\w-]*)*\s*")


def label_key(kind: str, keys: Container[str]) -> str | None:
    """Which of the attributes of all nodes, or of all edges, holds the labels."""
    return next((key for key in _KEYS[kind] if key in keys), None)


def read_labels(kind: str, key: str, value: Value, is_text: bool = True) -> tuple[Labels, bool]:
    """The labels under that key, and whether the value is a property as well.

    To Gephi and to NetworkX's drawing, a node's `label` is its caption.
    """
    is_caption = kind == "node" and key == "label"
    if not (is_text and isinstance(value, str)):  # a list of one is its member
        return tuple(m if isinstance(m, str) else spell(m) for m in ordered(value)), is_caption
    if key == "labels" and not is_neo4j_form(value):
        return split_labels(key, value) if _NAMES.fullmatch(value) else (), True
    return split_labels(key, value), is_caption


def is_neo4j_form(written: str) -> bool:
    return bool(_NEO4J_FORM.fullmatch(written))


def split_labels(key: str | None, written: str) -> Labels:
    """Neo4j writes `:A:B` under `labels`, and Neptune `A::B` under TinkerPop's keys."""
    parts = [written] if key == "label" else written.split(":" if key == "labels" else "::")
    return tuple(part.strip() for part in parts if part.strip())
