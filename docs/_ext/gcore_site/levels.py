"""`{gcore-levels}`: every level and its features, from the table that the commands use."""

from collections.abc import Iterator

from sphinx.application import Sphinx

from gcore_site import markup
from spec_interp.cli.feature_options import GROUPS
from spec_interp.generators.features.levels import LEVELS
from spec_interp.generators.features.sets import in_order


def _code(*texts: str) -> str:
    return ", ".join(f"`{text}`".replace("|", "\\|") for text in texts if text)


def _parts() -> Iterator[str]:
    for number, level in LEVELS.items():
        yield f"### Level {number}: {level.title}"
        rows = (
            (_code(name), markup.text(meaning), _code(example), _code(*needs.split()))
            for name, meaning, example, needs in level.features
        )
        yield markup.table(("Feature", "Meaning", "Example", "Needs"), rows)
    yield "### Groups"
    yield "In `--features` and `--without`, each of these names stands for several features."
    groups = ((_code(name), _code(*in_order(own))) for name, own in GROUPS.items())
    yield markup.table(("Group", "Features"), groups)


def setup(app: Sphinx) -> None:
    markup.add_generated(app, "gcore-levels", lambda _: _parts())
