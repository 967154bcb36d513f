"""Compiling on several cores, and only what is needed."""

import os
import subprocess
import sys

import pytest

from usv_depso_planner.kernels.thread_pool import thread_count

SAMPLES = """
import os, pathlib, time
from usv_depso_planner.kernels.jit import kernel

@kernel
def double(x):
    return 2 * x

@kernel
def triple(x):
    return 3 * x

def slow():
    assert double(2) == 4
    deadline = time.monotonic() + 120
    while not pathlib.Path("quick.log").exists() and time.monotonic() < deadline:
        time.sleep(0.05)

def quick():
    assert triple(2) == 6
    with open("quick.log", "a") as log:
        print("compiled" if triple.stats.cache_misses else "loaded", os.getpid(), file=log)
"""


def python(code, folder, **variables):
    done = subprocess.run(
        [sys.executable, "-c", code],
        cwd=folder,
        env=os.environ | variables,
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stderr
    return done


@pytest.mark.skipif(thread_count(None) < 2, reason="it takes two cores")
def test_another_process_compiles_a_share_and_none_starts_when_all_is_cached(tmp_path):
    (tmp_path / "samples.py").write_text(SAMPLES)
    code = (
        "import os, samples; from usv_depso_planner.kernels.loading import load;"
        "load([samples.slow, samples.quick]); print(os.getpid())"
    )
    first, second = (python(code, tmp_path, NUMBA_CACHE_DIR=str(tmp_path / "cache")) for _ in "12")
    helper, *own = (tmp_path / "quick.log").read_text().splitlines(keepends=True)
    assert helper.startswith("compiled")
    assert own == [f"loaded {first.stdout}", f"loaded {second.stdout}"]
    assert (first.stderr.count("Compiling the planner"), second.stderr) == (1, "")


@pytest.mark.parametrize(
    ("stations", "settings", "expected"),
    [
        (5, "", "table"),
        (30, "", "bound swarm table"),
        (30, "algorithm='de', time_limit=0.05", "bound papers_algorithms table"),
        (30, "endurance=60, time_limit=0.05", "bound sorties swarm table"),
    ],
)
def test_a_plan_loads_all_that_it_needs_before_its_clock_runs_and_no_more(
    tmp_path, stations, settings, expected
):
    code = f"""
import gc, numba
from usv_depso_planner import *
from usv_depso_planner.kernels import loading
from usv_depso_planner.planner.warm_up import warm_up_for

def versions():
    kernel = numba.core.registry.CPUDispatcher
    return sum(len(each.signatures) for each in gc.get_objects() if isinstance(each, kernel))

mission = Mission(tuple(Station("", k, k * k % 11) for k in range({stations})))
warm_up_for(mission, Settings({settings}))
before = versions()
plan(mission, Settings({settings}))
assert versions() == before
print(*sorted(sample.__name__ for sample in loading._loaded))
"""
    assert python(code, tmp_path).stdout.strip() == expected
