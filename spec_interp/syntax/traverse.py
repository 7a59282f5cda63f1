"""Visiting every node of a tree, without recursion."""

from collections.abc import Iterator

from spec_interp.syntax.core import Core
from spec_interp.syntax.tree import Tree


def children(tree: Tree) -> list[Tree]:
    """The nodes directly under this one, in the order of its fields."""
    found = []
    pending = list(vars(tree).values())
    while pending:
        value = pending.pop()
        if isinstance(value, Tree):
            found.append(value)
        elif type(value) is tuple:  # exactly: a Span is a tuple too
            pending.extend(value)
    return found[::-1]


def levels(tree: Tree) -> Iterator[tuple[Tree, int]]:
    """Every node in preorder, with its level. The root's is 1."""
    pending = [(tree, 1)]
    while pending:
        node, level = pending.pop()
        yield node, level
        pending.extend((child, level + 1) for child in reversed(children(node)))


def walk(tree: Tree) -> Iterator[Tree]:
    """Every node in preorder."""
    return (node for node, _ in levels(tree))


def core_walk(*roots: object) -> Iterator[Core]:
    """Every node of core syntax once, also inside subqueries and the PATH views that are named."""
    pending, seen = list(roots), set()
    while pending:
        part = pending.pop()
        if type(part) is tuple:
            pending += part
        elif isinstance(part, Core) and part not in seen:
            seen.add(part)
            yield part
            pending += vars(part).values()


def depth(tree: Tree) -> int:
    """The number of nodes on the longest way from the root to a leaf."""
    return max(level for _, level in levels(tree))
