"""Which part of a file is wanted, and what for."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Literal, NamedTuple

from ..errors import InputError, counted, listed, shown

Use = Literal["stations", "lines", "water", "obstacles", "depths", "layers"]
"""The last is for a list of what a file holds, so nothing has to be chosen."""


class Selection(NamedTuple):
    use: Use = "stations"
    layer: str | None = None
    """A layer, a sheet or a band, as in FILE:LAYER."""
    columns: str | None = None
    """The value of `--columns`."""
    also_for: tuple[Use, ...] = ()
    """What else the same file is given for. Those parts are neither used here nor warned of."""

    @property
    def has_lines(self) -> bool:
        """Whether what can be read as lines is meant as lines."""
        return "lines" in (self.use, *self.also_for)


def split_layer(name: str | os.PathLike[str]) -> tuple[Path, str | None]:
    """The file and the layer in FILE:LAYER. Either may have a colon of its own."""
    parts = os.fspath(name).split(":")
    for count in range(len(parts), 0, -1):
        if os.path.lexists(file := ":".join(parts[:count])):
            return Path(file), ":".join(parts[count:]) or None
    return Path(name), None


def same_file(path: Path, other: str | os.PathLike[str]) -> bool:
    try:
        return path.samefile(os.path.realpath(other))
    except (OSError, ValueError):
        return False


def overlap(first: str | os.PathLike[str], second: str | os.PathLike[str]) -> bool:
    """Whether two of FILE:LAYER are one file, and not different layers of it."""
    (file, layer), (other_file, other_layer) = split_layer(first), split_layer(second)
    is_apart = layer and other_layer and layer.casefold() != other_layer.casefold()
    return same_file(file, other_file) and not is_apart


def find_layer(name: str, layers: Mapping[str, str]) -> str:
    """The layer that a name means, whatever its case. `layers` says what each one holds."""
    alike = [layer for layer in layers if layer.strip().casefold() == name.strip().casefold()]
    if name in layers or len(alike) == 1:
        return name if name in layers else alike[0]
    others = f"only {described(layers)}" if layers else "nor any other: give the file alone"
    raise InputError(f"it has no layer {shown(name)}, {others}")


def described(layers: Mapping[str, str]) -> str:
    return listed([f"{shown(name)} ({holds})" for name, holds in layers.items()], most=20)


def which_layer(what: str, layers: Mapping[str, str]) -> InputError:
    return InputError(
        f"several layers could be the {what}: {described(layers)}; name one as FILE:LAYER"
    )


def holdings(*, polygons: int, lines: int, points: int) -> str:
    """What a layer holds, as in "3 polygons, 1 line"."""
    counts = {"polygon": polygons, "line": lines, "point": points}
    return ", ".join(counted(count, kind) for kind, count in counts.items() if count)
