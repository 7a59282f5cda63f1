"""Naming a conformance case or a saved finding on the command line."""

import os
import re
from argparse import _ActionsContainer
from difflib import get_close_matches
from pathlib import Path

from spec_interp.cli.console import UsageError
from spec_interp.model.errors import printable
from spec_interp.model.resources import resource
from spec_interp.oracle.suite.cases import Case, case_files, read_cases

ABOUT = "a case's id, or the file or folder of a finding that `fuzz` saved"
_LISTED = 5


def add_suite(group: _ActionsContainer) -> None:
    about = (
        "look for the id in this case file or folder (default: the suite that comes with g-core)"
    )
    group.add_argument("--suite", metavar="PATH", help=about)


def cases_named(name: str, suite: str | None) -> list[tuple[Case, Path]]:
    """The case with this id, or all the cases at this path; each with its file."""
    if suite is None:
        # A finding is STEM.json beside STEM.py, and in the usual folder its id is that STEM.
        for path in re.sub(r"\.py$", ".json", name), f"{name}.json":
            if os.path.exists(path):
                files = case_files(Path(path))
                if found := [(case, file) for file in files for case in read_cases(file)]:
                    return found
                raise UsageError(f"there is no case in {path}")
    ours = resource("conformance")
    places = [ours, ours / "findings"] if suite is None else [Path(suite)]
    ids = []
    for file in (file for place in places for file in case_files(place)):
        for case in read_cases(file):
            # A report spells out control characters, and puts a colon after the id.
            if name in (case.id, printable(case.id), f"{printable(case.id)}:"):
                return [(case, file)]
            ids.append(case.id)
    near = [other for other in ids if name and name.casefold() in other.casefold()]
    near = near or get_close_matches(name[:200].casefold(), ids, n=3)
    hint = f"did you mean {_listed(near)}?" if near else "name your own cases with --suite PATH"
    raise UsageError(f"`{name}` is neither the id of a case nor a file or folder", hint)


def case_named(name: str, suite: str | None) -> Case:
    found = cases_named(name, suite)
    if len(found) > 1:
        hint = f"give --suite {name} and one of the ids {_listed([case.id for case, _ in found])}"
        raise UsageError(f"there are {len(found):,} cases in {name}", hint)
    return found[0][0]


def _listed(ids: list[str]) -> str:
    rest = f" or one of {len(ids) - _LISTED:,} more" if len(ids) > _LISTED else ""
    return ", ".join(f"`{each}`" for each in ids[:_LISTED]) + rest
