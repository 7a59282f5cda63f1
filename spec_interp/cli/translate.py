"""`g-core translate`: print a query in another language."""

from argparse import ArgumentParser, Namespace

from spec_interp.cli import options
from spec_interp.cli.console import write_output
from spec_interp.translation import LANGUAGES, translate


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("--to", required=True, choices=tuple(LANGUAGES), help="the language")
    about = "first print the statements that load the graph, each ended by a semicolon"
    parser.add_argument("--with-data", action="store_true", help=about)
    options.add_query(parser)
    options.add_catalog(parser)


def run(args: Namespace) -> int:
    translation = translate(
        options.query_from(args), options.catalog_from(args), LANGUAGES[args.to]
    )
    setup = "".join(f"{statement};\n" for statement in translation.setup) * args.with_data
    write_output(f"{setup}{translation.query}\n".encode())
    return 0
