"""python -m campaigns NAME [--count N] [--start SEED] [--jobs J] [--plant FAULT]"""

import argparse
import sys
from collections.abc import Sequence
from contextlib import nullcontext
from importlib import import_module

from campaigns.faults import FAULTS
from campaigns.running import collect_less, run

CAMPAIGNS = ("allowed", "altered", "planner")  # each is a module


def positive(text: str) -> int:
    if (number := int(text)) < 1:
        raise ValueError(text)
    return number


def main(arguments: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(prog="python -m campaigns")
    parser.add_argument("name", choices=CAMPAIGNS)
    parser.add_argument("--count", type=positive, help="by default, the campaign's full length")
    parser.add_argument("--start", type=int, default=0, metavar="SEED", help="the first seed")
    parser.add_argument("--jobs", type=positive, default=1, help="the number of processes")
    parser.add_argument("--plant", choices=FAULTS, help="a fault to put in, which should be found")
    given = parser.parse_args(arguments)
    if given.plant and given.jobs > 1:
        parser.error("a planted fault needs --jobs 1")
    campaign = import_module(f"campaigns.{given.name}").CAMPAIGN
    with FAULTS[given.plant]() if given.plant else nullcontext():
        return 0 if run(campaign, given.count or campaign.length, given.start, given.jobs) else 1


if __name__ == "__main__":
    collect_less()
    sys.exit(main())
