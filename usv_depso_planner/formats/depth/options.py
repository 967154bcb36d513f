"""Where the depths come from, and how they are meant."""

from dataclasses import dataclass

from ...settings import Options, option

UNITS_M = {"m": 1.0, "ft": 0.3048, "fathom": 1.8288, "dm": 0.1, "cm": 0.01}


@dataclass(frozen=True, kw_only=True)
class DepthOptions(Options):
    depth: str | None = option(
        None, "text", "file of depths: a grid, soundings, contours or an S-57 chart", "FILE"
    )
    depth_unit: str | None = option(
        None, "text", "of depths whose file names none", "UNIT", choices=tuple(UNITS_M)
    )
    depth_positive: str | None = option(
        None,
        "text",
        "whether larger values are deeper (down) or higher (up)",
        "WAY",
        choices=("down", "up"),
    )
    no_data_is_deep: bool = option(False, "flag", "sail where the depth file has no data")
