"""The options that choose a part of the language."""

from argparse import ArgumentParser, Namespace

from spec_interp.cli.console import UsageError
from spec_interp.generators.features.levels import FEATURES, LEVELS
from spec_interp.generators.features.sets import EVERY, Features, up_to, with_needs, without
from spec_interp.generators.fragment import SWITCHED
from spec_interp.model.errors import did_you_mean

# Names for several features at once.
GROUPS = {
    **{name: SWITCHED[name] for name in ("aggregates", "arithmetic", "functions", "temporals")},
    "regexes": frozenset(name for name in FEATURES if name.startswith("regex-")),
    "errors": SWITCHED["failures"],
}


def add_features(parser: ArgumentParser) -> None:
    about = "Stay within a part of the language. `g-core features` lists the levels and features."
    add = parser.add_argument_group("features", about).add_argument
    about = f"levels 1 to N, of {len(LEVELS)}"
    add("--level", type=int, choices=tuple(LEVELS), metavar="N", help=about)
    for name, about in {
        "features": "these features and what they need, on top of --level or else of level 1",
        "without": "not these features, nor what needs them",
    }.items():
        add(f"--{name}", action="extend", type=words, default=[], metavar="A,B", help=about)


def words(written: str) -> list[str]:
    return [word.strip() for word in written.split(",")]


def features_from(args: Namespace) -> Features | None:
    """None if no option was given."""
    if not (args.level or args.features or args.without):
        return None
    base = up_to(args.level or 1) if args.level or args.features else EVERY
    return without(base | with_needs(_named(args.features)), _named(args.without))


def _named(names: list[str]) -> set[str]:
    found = set[str]()
    for name in names:
        if name not in FEATURES and name not in GROUPS:
            hint = did_you_mean(name, [*FEATURES, *GROUPS]) or "`g-core features` lists them"
            raise UsageError(f"there is no feature `{name}`", hint)
        found |= GROUPS.get(name, {name})
    return found
