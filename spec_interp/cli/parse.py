"""`g-core parse`: print a query in canonical form, in core syntax, or as a tree."""

from argparse import ArgumentParser, Namespace
from dataclasses import replace

from spec_interp.api.query import Query, desugared, tree_of
from spec_interp.cli import options
from spec_interp.cli.clock import limited
from spec_interp.cli.console import UsageError, write_output
from spec_interp.formats.json_text import json_indented
from spec_interp.model.errors import printable
from spec_interp.model.guard import guarded
from spec_interp.oracle.trees.core import CORE_TREE
from spec_interp.oracle.trees.syntax import SYNTAX_TREE
from spec_interp.syntax import core, tree
from spec_interp.syntax.core_printer import CorePrinter
from spec_interp.syntax.traverse import walk


def configure(parser: ArgumentParser) -> None:
    options.add_query(parser)
    add = parser.add_argument_group("tree").add_argument
    add("--format", choices=("text", "json"), default="text", help="(default: text)")
    about = "check and desugar the query; of the data, this needs only the tables that it names"
    add("--core", action="store_true", help=about)
    about = "print the JSON Schema of the syntax tree, or with --core of the core tree"
    add("--schema", action="store_true", help=about)
    options.add_catalog(parser)
    options.add_limits(parser)


def run(args: Namespace) -> int:
    text = limited(lambda: _text(args), options.limits_from(args))
    write_output(f"{text.rstrip()}\n".encode())
    return 0


def _text(args: Namespace) -> str:
    form = CORE_TREE if args.core else SYNTAX_TREE
    if args.schema:
        if args.text is not None or args.file is not None:
            raise UsageError("--schema takes no query", "for a query's tree, give --format json")
        return json_indented(form.schema)
    query = options.query_from(args)
    if args.format == "json":
        return json_indented(form.write(_core(query, args) if args.core else tree_of(query)))
    if not args.core:
        return str(query)
    script, limits = _core(query, args), options.limits_from(args)
    lines = guarded(lambda: CorePrinter(script).lines(), limits, deep=True)
    return "\n".join(map(printable, lines))


def _core(query: Query, args: Namespace) -> core.Script:
    """Only tables shape the core, so any other name is taken for a graph or a parameter."""
    given, nodes = options.catalog_from(args).schema, list(walk(tree_of(query)))
    named = {node.name.text for node in nodes if isinstance(node, tree.GraphName)}
    schema = replace(
        given,
        graphs=(*given.graphs, *named.difference(dict(given.tables))),
        parameters=tuple(node.name for node in nodes if isinstance(node, tree.Parameter)),
    )
    return desugared(query, schema, options.limits_from(args))[0]
