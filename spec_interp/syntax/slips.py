"""Warnings for valid expressions that mean something else in SQL or Cypher. They need no data."""

from collections.abc import Iterator

from spec_interp.model.errors import GCoreWarning
from spec_interp.syntax import tree
from spec_interp.syntax.printer import show
from spec_interp.syntax.printer.quoting import quote_name
from spec_interp.syntax.traverse import walk

_ALONG = "(SELECT {}(e.k) MATCH ()-[e]->() WHERE e IN edges(p))"


def slips(script: tree.Script) -> Iterator[GCoreWarning]:
    for part in walk(script):
        match part:
            case tree.OptionalBlock(tree.Block(patterns, where)) if where:
                yield from _absence_tests(where, patterns)
            case tree.Operation("=" | "<>", (tree.Constant(str()) as left, tree.Constant())):
                yield from _quoted_key(left)
            case tree.Call(tree.Name("sum" | "avg" as name), (tree.Call(tree.Name("properties")),)):
                message = f"{name.upper()} ranges over rows, not over the members of a list"
                hint = f"for the distinct edges of a path, write {_ALONG.format(name.upper())}"
                yield GCoreWarning(message, part.span, hint)


def _absence_tests(
    where: tree.Expression, patterns: tuple[tree.Pattern, ...]
) -> Iterator[GCoreWarning]:
    """An OPTIONAL block's WHERE sees only matches, and those bind all the block's objects."""
    names = [node.variable for pattern in patterns for node in pattern.nodes]
    names += [link.variable for pattern in patterns for link in pattern.links]
    bound = {name.text for name in names if name}
    tests = [where]
    if isinstance(where, tree.Operation) and where.operator == "AND":
        tests = [*where.operands]
    for test in tests:
        match test:
            case tree.Operation("IS NULL", (tree.Variable(x),)) if x in bound:
                message = f"`{show(test)}` is never true here, so this OPTIONAL never matches"
                hint = (
                    "this WHERE is part of the OPTIONAL block; to keep the rows without a match, "
                    f"write OPTIONAL ( … ) WHERE {x} IS NULL, or NOT before the pattern"
                )
                yield GCoreWarning(message, test.span, hint)


def _quoted_key(left: tree.Constant) -> Iterator[GCoreWarning]:
    if (span := left.span) and span.source.text[span.start] == '"':
        message = "this is a string, so the comparison is the same for every row"
        hint = f"a property needs its object, as in n.{quote_name(str(left.value))}"
        yield GCoreWarning(message, span, hint)
