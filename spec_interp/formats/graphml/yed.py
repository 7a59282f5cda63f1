"""The names of nodes and edges in yEd's files, which stand in their drawings."""

from collections.abc import Iterator

from spec_interp.formats.graphml.elements import Element

_CAPTIONS = ("NodeLabel", "EdgeLabel", "Label.Text")  # the last is yEd Live's


def is_drawing(key: Element) -> bool:
    return any(name == "yfiles.type" or "yworks.com" in name for name in key.attributes)


def captions(data: Element) -> Iterator[str]:
    """The texts that are shown, in their order."""
    waiting = [data]
    while waiting:
        element = waiting.pop()
        given, inside = element.attributes, element.markup
        text = "".join(element.texts) if element.tag in _CAPTIONS else ""
        if text := (given.get("Text", "") if element.tag == "Label" else text).strip():
            yield text
        if element.tag == "Realizers":  # a group has one look when open, and one when closed
            inside = [look for i, look in enumerate(inside) if str(i) == given.get("active", "0")]
        waiting += reversed(inside)
