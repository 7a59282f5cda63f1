"""python -m campaigns NAME [--count N] [--start SEED] [--jobs J]"""

import argparse
import sys
from collections.abc import Sequence
from importlib import import_module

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
    given = parser.parse_args(arguments)
    campaign = import_module(f"campaigns.{given.name}").CAMPAIGN
    return 0 if run(campaign, given.count or campaign.length, given.start, given.jobs) else 1


if __name__ == "__main__":
    collect_less()
    sys.exit(main())
