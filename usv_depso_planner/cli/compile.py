"""`usv-depso compile`."""

import argparse

from ..errors import InputError
from ..kernels.jit import CACHE
from ..planner.warm_up import warm_up


def run(_: argparse.Namespace) -> None:
    if not CACHE:
        raise InputError("no folder for compiled code is writable; set NUMBA_CACHE_DIR to one")
    warm_up()
    print(f"The planner is compiled, in {CACHE}")
