"""Warnings and progress, on stderr."""

from __future__ import annotations

import sys
from collections.abc import Iterable

from tqdm import tqdm

PATIENCE_S = 1.0
"""Work that is done sooner shows no bar."""


def warn(warnings: Iterable[str]) -> None:
    for warning in warnings:
        print(f"warning: {warning}", file=sys.stderr)


class ProgressBar:
    """A bar for each stage of long work, if stderr is a terminal."""

    def __init__(self) -> None:
        layout = "{desc} {percentage:3.0f}% |{bar}| {elapsed}"
        self._bar = tqdm(
            total=1.0, bar_format=layout, delay=PATIENCE_S, leave=False, disable=None, miniters=0
        )

    def __enter__(self) -> ProgressBar:
        return self

    def __exit__(self, *_: object) -> None:
        self._bar.close()

    def __call__(self, stage: str, share: float) -> None:
        self._bar.desc = stage
        self._bar.update(share - self._bar.n)
