"""Which names of columns an engine is held to."""

from collections.abc import Sequence

from spec_interp.api.query import Query, tree_of
from spec_interp.syntax import core, tree
from spec_interp.verdict.comparison import wording


def column_difference(query: Query, select: core.Select, claimed: Sequence[str]) -> list[str]:
    """An alias or a bare variable names its column. Any other item is named by its text, which
    changes with the layout of the query; there any name will do."""
    body: tree.Tree = tree_of(query).statements[-1]
    while isinstance(body, tree.Query):
        body = body.body
    items = body.items if isinstance(body, tree.Select) else ()
    free = {i for i, it in enumerate(items) if not (it.alias or _is_bare(it))}
    ours = [item.name for item in select.items]
    names = enumerate(zip(ours, claimed, strict=False))
    if len(ours) == len(claimed) and all(a == b or i in free for i, (a, b) in names):
        return []
    return [wording.other_columns(ours, claimed)]


def _is_bare(item: tree.Item) -> bool:
    return isinstance(item.value, tree.Variable) and item.text == item.value.name
