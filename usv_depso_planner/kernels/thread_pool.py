"""Threads that share out a kernel's tasks.

Each thread claims the next task when it is free. Nobody waits for a thread that is slow to wake,
so a second thread helps even with a millisecond of work, and does no harm on a busy machine.
"""

from __future__ import annotations

import os
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import Any, Generic, TypeVar

import numpy as np
from numba import types
from numba.extending import intrinsic
from numpy.typing import NDArray

from .jit import inline, kernel

Scratch = TypeVar("Scratch")
TaskQueue = NDArray[np.int64]
"""The number of the NEXT task, the number at which tasks STOP, and how many are UNFINISHED."""
NEXT, STOP, UNFINISHED = range(3)
NO_TASK = -1
MAX_THREADS = 16


def thread_count(wanted: int | None) -> int:
    """As many as wanted, or one for each core; never more than there are cores."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min(wanted or MAX_THREADS, cores or 1)


class ThreadPool(Generic[Scratch]):
    """One thread for each set of scratch arrays. The caller's own thread has the first."""

    def __init__(self, scratches: Sequence[Scratch]) -> None:
        self.scratches = scratches
        self._threads = [ThreadPoolExecutor(1, "usv-depso") for _ in scratches[1:]]

    def __enter__(self) -> ThreadPool[Scratch]:
        return self

    def __exit__(self, *_: object) -> None:
        for thread in self._threads:
            thread.shutdown(wait=False, cancel_futures=True)

    def run(self, work: Callable[..., None], *arguments: object, tasks: range) -> None:
        """Call the kernel `work(scratch, *arguments, queue)` on every thread, until all is done."""
        queue = np.array([tasks.start, tasks.stop, len(tasks)], np.int64)
        for thread, scratch in zip(self._threads, self.scratches[1:], strict=True):
            thread.submit(work, scratch, *arguments, queue)
        work(self.scratches[0], *arguments, queue)
        _wait(queue)

    def run_apart(self, work: Callable[[int, Scratch], None]) -> None:
        """Call `work(number, scratch)` on every thread. Waits only for number 0, the caller's."""
        for number, thread in enumerate(self._threads, 1):
            thread.submit(work, number, self.scratches[number])
        work(0, self.scratches[0])


@intrinsic
def fetch_and_add(_: Any, queue: Any, index: Any, amount: Any) -> Any:
    """`queue[index] += amount` in one indivisible step. Returns the value before."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        data = context.make_array(signature.args[0])(context, builder, arguments[0]).data
        return builder.atomic_rmw("add", builder.gep(data, [arguments[1]]), arguments[2], "seq_cst")

    return types.int64(queue, types.int64, types.int64), generate


@inline
def first_task(queue: TaskQueue) -> int:
    task = fetch_and_add(queue, NEXT, 1)
    return task if task < queue[STOP] else NO_TASK


@inline
def next_task(queue: TaskQueue) -> int:
    """Report this thread's task as done, and claim another."""
    fetch_and_add(queue, UNFINISHED, -1)
    return first_task(queue)


@kernel
def _wait(queue: TaskQueue) -> None:
    """Spin through the last tasks of the other threads, which is sooner over than a sleep."""
    while fetch_and_add(queue, UNFINISHED, 0):
        pass
