"""Which part of a file is wanted, and what for."""

import os
from pathlib import Path
from typing import Literal, NamedTuple

Use = Literal["stations", "water", "obstacles", "depths"]


class Selection(NamedTuple):
    use: Use = "stations"
    layer: str | None = None
    """A layer, a sheet or a band, as in FILE:LAYER."""
    columns: str | None = None
    """The value of `--columns`."""


def split_layer(name: str | os.PathLike[str]) -> tuple[Path, str | None]:
    """The file and the layer in FILE:LAYER. Either may have a colon of its own."""
    parts = os.fspath(name).split(":")
    for count in range(len(parts), 0, -1):
        if os.path.lexists(file := ":".join(parts[:count])):
            return Path(file), ":".join(parts[count:]) or None
    return Path(name), None
