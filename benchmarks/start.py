"""The first plan after an install beside a later one; a plain start beside an older checkout."""

from __future__ import annotations

import os
import subprocess
import sys
import tempfile
from collections.abc import Iterator

import numpy as np
from common import ROOT, arguments, lake_files, print_table, run_command, timed


def first_plans(turns: int) -> Iterator[tuple[object, ...]]:
    stations, water = lake_files("vassiviere")
    for _ in range(turns):
        with tempfile.TemporaryDirectory() as cache:
            os.environ["NUMBA_CACHE_DIR"] = cache
            (_, first, megabytes), *later = (
                run_command(stations, "--water", water) for _ in range(4)
            )
        seconds = np.median([each[1] for each in later])
        yield f"{first:.1f}", f"{seconds:.2f}", f"{first / seconds:.1f}", f"{megabytes:.0f}"
    del os.environ["NUMBA_CACHE_DIR"]


def plain_starts(older: str, turns: int) -> Iterator[tuple[object, ...]]:
    for words in (["--help"], ["plan", ROOT / "examples/stations.csv"]):
        command = [sys.executable, "-m", "usv_depso_planner", *words]
        seconds = [
            [timed(subprocess.check_output, command, cwd=folder)[1] for folder in (ROOT, older)]
            for _ in range(1 + 5 * turns)
        ]
        yield words[0], *(f"{each:.2f}" for each in np.median(seconds[1:], axis=0))


def main() -> None:
    options = arguments(__doc__, turns=3, older="")
    print_table(("first plan, s", "later, s", "ratio", "MB"), first_plans(options.turns))
    if options.older:
        print_table(("command", "s", "older, s"), plain_starts(options.older, options.turns))


if __name__ == "__main__":
    main()
