"""Measures how many live runs one process holds, as docs/performance.md describes. The last line is JSON."""

import json
import os
import sys
import tempfile
from argparse import ArgumentParser
from pathlib import Path

import django

from benchmark.processes import HOST, BenchmarkError, serving
from benchmark.workload import write_scripts

RUNS = 200
MOST_RUNS = 2000


def main() -> None:
    parser = ArgumentParser(prog="scripts/bench", description=__doc__)
    parser.add_argument("--quick", action="store_true", help="one trial, the floor and the simulator's speed")
    parser.add_argument("--runs", type=int, default=RUNS, metavar="N", help=f"live runs, {RUNS} unless given")
    given = parser.parse_args()
    if not 2 <= given.runs <= MOST_RUNS:
        parser.error(f"--runs takes 2 to {MOST_RUNS}")
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        try:
            print(json.dumps(_measure(Path(folder), given.runs, quick=given.quick)))
        except BenchmarkError as error:
            sys.exit(str(error))


def _measure(folder: Path, runs: int, *, quick: bool) -> dict[str, object]:
    _isolate(folder / "data")
    command = "manage.py", "serve", "--host", HOST, "--port", "0"
    with serving(folder / "server.log", *command, meanwhile=write_scripts) as server:
        django.setup()
        from benchmark.measures import Benchmark

        return Benchmark(server, folder, quick=quick).measure(runs)


def _isolate(data: Path) -> None:
    """Never a school's real database."""
    for name in [name for name in os.environ if name.startswith(("HEADEND_", "DATABASE_URL", "REDIS_URL"))]:
        del os.environ[name]
    os.environ.update(HEADEND_DATA=str(data), DJANGO_SETTINGS_MODULE="trainer.settings")


if __name__ == "__main__":
    main()
