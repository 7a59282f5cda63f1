"""`g-core features`: list the levels and features of the language."""

from argparse import ArgumentParser, Namespace
from collections.abc import Iterator

from spec_interp.cli.console import write_output
from spec_interp.cli.feature_options import add_features, features_from
from spec_interp.formats.json_text import json_lines
from spec_interp.generators.features.levels import FEATURES, LEVEL_OF, LEVELS
from spec_interp.generators.features.sets import EVERY, Features, in_order


def configure(parser: ArgumentParser) -> None:
    add_features(parser)
    parser.add_argument("--format", choices=("text", "json"), default="text")


def run(args: Namespace) -> int:
    chosen = EVERY if (asked := features_from(args)) is None else asked
    text = _json(chosen) if args.format == "json" else "\n".join(_lines(chosen)).lstrip()
    write_output(f"{text}\n".encode())
    return 0


def _lines(chosen: Features) -> Iterator[str]:
    width = max(map(len, FEATURES))
    for number, level in LEVELS.items():
        if own := [feature for feature in level.features if feature.name in chosen]:
            yield f"\nLevel {number}: {level.title}"
        for name, meaning, example, _ in own:
            yield f"  {name:<{width}}  {meaning}" + (f", as in `{example}`" if example else "")


def _json(chosen: Features) -> str:
    return json_lines(
        {"name": f.name, "level": LEVEL_OF[f.name], "meaning": f.meaning}
        | {"example": f.example or None, "needs": f.needs.split()}
        for f in map(FEATURES.__getitem__, in_order(chosen))
    )
