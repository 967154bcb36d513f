"""Load kernels before any clock runs. What is not in the cache is compiled, on every core.

Numba compiles on one thread at a time, so other processes take a share and hand it over through
the cache. Each process claims one sample after another, by making a folder of that name.
"""

import gc
import logging
import os
import subprocess
import sys
import tempfile
import threading
from collections.abc import Callable, Sequence
from contextlib import ExitStack, suppress
from functools import partial
from pathlib import Path
from pkgutil import resolve_name

from .jit import CACHE, on_compiling
from .thread_pool import thread_count

log = logging.getLogger(__package__)
Sample = Callable[[], None]
"""A function of a module that calls some kernels on a tiny problem, and as few others as it can."""
_loaded: set[Sample] = set()
_loading = threading.Lock()


def load(samples: Sequence[Sample]) -> None:
    """Give those first that take longest to compile."""
    if _loaded.issuperset(samples):
        return
    with _loading, ExitStack() as cleanup:
        wanted = [sample for sample in samples if sample not in _loaded]
        helpers = _Helpers(cleanup)
        for index, sample in enumerate(wanted):
            if helpers.leave(sample):
                with on_compiling(partial(helpers.start, wanted[index + 1 :])):
                    sample()
                _loaded.add(sample)
        helpers.wait()
        for sample in (sample for sample in wanted if sample not in _loaded):
            with on_compiling(lambda: None):
                sample()
            _loaded.add(sample)


class _Helpers:
    """They start only once this process finds that it has to compile."""

    def __init__(self, cleanup: ExitStack) -> None:
        self._cleanup, self._is_started = cleanup, False
        self._claims: str | None = None
        self._processes: list[subprocess.Popen[bytes]] = []

    def start(self, samples: Sequence[Sample]) -> None:
        if self._is_started:
            return
        self._is_started = True
        when = "once per install" if CACHE else "at every start, as no folder is writable"
        log.warning("Compiling the planner, which takes 10 s to a minute. This happens %s.", when)
        with suppress(OSError):  # This process then does it all.
            for _ in range(min(thread_count(None) - 1, len(samples)) if CACHE else 0):
                self._start_one([_name(sample) for sample in samples])

    def leave(self, sample: Sample) -> bool:
        """Whether they leave it to this process."""
        return self._claims is None or _claim(self._claims, _name(sample))

    def wait(self) -> None:
        for process in self._processes:
            process.wait()

    def _start_one(self, names: list[str]) -> None:
        self._claims = self._claims or self._cleanup.enter_context(tempfile.TemporaryDirectory())
        process = subprocess.Popen(
            [sys.executable, "-m", __name__, self._claims, *names],
            stdin=subprocess.DEVNULL,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            env=os.environ | {"PYTHONPATH": os.pathsep.join(map(os.path.abspath, sys.path))},
        )
        self._cleanup.enter_context(process)
        self._cleanup.callback(process.kill)
        self._processes.append(process)


def _name(sample: Sample) -> str:
    return f"{sample.__module__}:{sample.__name__}"


def _claim(folder: str, name: str) -> bool:
    try:
        Path(folder, name.replace(":", ".")).mkdir()
    except OSError:
        return False
    return True


def _help(claims: str, *names: str) -> None:
    gc.disable()
    for name in names:
        if _claim(claims, name):
            with on_compiling(lambda: None):
                resolve_name(name)()


if __name__ == "__main__":
    _help(*sys.argv[1:])
