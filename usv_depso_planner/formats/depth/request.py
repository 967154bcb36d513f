"""What the readers of depths are told, besides the file."""

from collections.abc import Callable
from typing import NamedTuple

from ...chart.frame import Floats
from ...errors import InputError
from ..contents import LOCAL, WGS84
from ..crs import fits_degrees, is_projected, looks_like_degrees
from .options import DepthOptions


class DepthRequest(NamedTuple):
    options: DepthOptions
    layer: str | None
    columns: str | None
    crs: str | None
    """The value of `--crs`."""
    local: bool
    """The mission is in plain metres."""
    has_shore: bool
    warn: Callable[..., None]

    def crs_of(self, declared: str | None, points: Floats) -> str:
        """The system of a file, which has these points."""
        if declared:
            return declared
        if self.local:
            if not self.crs and looks_like_degrees(points):
                self.warn("it is read as metres, like the stations, but looks like degrees")
            return LOCAL
        if fits_degrees(points) and (not self.crs or is_projected(self.crs)):
            return WGS84
        if not self.crs:
            raise InputError(
                "it does not say what its coordinates are; give --crs, such as EPSG:32618, or "
                "local for metres about the datum"
            )
        return self.crs


def map_unit(crs: str) -> str:
    """Depths on a map in feet are seldom in metres."""
    from pyproj import CRS

    in_feet = is_projected(crs) and CRS.from_user_input(crs).axis_info[0].unit_conversion_factor < 1
    return "ft" if in_feet else "m"
