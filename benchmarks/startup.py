"""A cold `g-core run`, and loading air-routes: python -m benchmarks.startup DATA"""

import argparse
import json
import subprocess
import sys
from pathlib import Path

import spec_interp
from benchmarks.timing import equal_to, figure, median_ms, table, versions

QUERY = Path(__file__).parent.parent / "examples/queries/01-acme-employees.gcore"


def acme_employees() -> list[str]:
    command = [sys.executable, "-m", "spec_interp", "run", QUERY, "--format", "json"]
    return [node["id"] for node in json.loads(subprocess.check_output(command))["nodes"]]


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="holds air-routes")
    air_routes = parser.parse_args().data / "air-routes"
    if not air_routes.is_dir():
        parser.error(f"{air_routes.parent} has no folder air-routes")
    versions("TatSu")
    times = {
        "a new process runs a tour query": median_ms(
            acme_employees, equal_to(["Alice", "John"]), seconds=5
        ),
        "load air-routes": median_ms(
            lambda: len(spec_interp.load_graph(air_routes).edges), equal_to(57645)
        ),
    }
    table(["ms", "ours"], [[name, figure(time)] for name, time in times.items()])
