"""A mission together with its chart, from files."""

import os
from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np
import shapely

from .. import formats
from ..chart.clipping import central_position, is_too_wide
from ..chart.frame import about, to_metres
from ..errors import InputError
from ..model import LatLon, Mission, Station, Zone
from ..settings import Options, option
from .depth.options import DepthOptions

File = str | os.PathLike[str]
NO_DEPTHS = DepthOptions()
NEAR_M = 100_000.0
"""A datum this near the chart keeps the frame true enough."""


@dataclass(frozen=True, kw_only=True)
class ChartOptions(Options):
    """Where the chart comes from, and how coordinates are meant."""

    water: str | None = option(None, "text", "file of the water to stay inside", "FILE")
    avoid: tuple[str, ...] = option((), "texts", "file of areas to stay out of", "FILE")
    unknown_is_free: bool = option(False, "flag", "sail through a map's unknown cells")
    crs: str | None = option(
        None,
        "text",
        "system of coordinates that a file does not declare, such as EPSG:32618",
        "CRS",
    )
    columns: str | None = option(
        None, "text", "which columns hold what, as in name=Site,lat=N,lon=E", "ROLE=HEADING,..."
    )
    datum: tuple[float, float] | None = option(
        None, "pair", "where x = y = 0 lies, in degrees", "LAT,LON", low=-180, high=180
    )
    home: tuple[float, float] | None = option(
        None, "pair", "the launch point; else the file's home", "LAT,LON", low=-180, high=180
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        for name, place in (("the datum", self.datum), ("home", self.home)):
            if place and abs(place[0]) > 90:
                raise InputError(f"{name} is latitude, longitude, and {place[0]} is no latitude")

    @property
    def files(self) -> list[tuple[str, bool]]:
        """Each file of the chart, and whether it keeps the boat in."""
        avoided = [(path, False) for path in self.avoid]
        return [(self.water, True), *avoided] if self.water else avoided

    def read_zones(
        self, depths: DepthOptions = NO_DEPTHS, *, local: bool, stations: File | None = None
    ) -> tuple[tuple[Zone, ...], tuple[str, ...]]:
        """The zones of all files and their warnings. A `local` mission is in plain metres."""
        read = [
            formats.read_zones(
                path,
                keep_in=keep_in,
                crs=self.crs,
                local=local,
                unknown_is_free=self.unknown_is_free,
                stations=stations,
            )
            for path, keep_in in self.files
        ]
        if depths.depth:
            from .depth.reader import read_depth_zone

            zone, notes = read_depth_zone(
                depths, crs=self.crs, columns=self.columns, local=local, has_shore=bool(self.water)
            )
            read.append(((zone,), notes))
        return sum((zones for zones, _ in read), ()), sum((notes for _, notes in read), ())

    def with_home(self, mission: Mission) -> Mission:
        """The mission with `home` in place of its own, and about the datum that follows from it."""
        if not self.home:
            return mission
        if not (mission.datum or self.datum):
            raise InputError(
                "home is in latitude and longitude, but the stations are in local metres; "
                "give the datum that ties them to the Earth"
            )
        lat, lon = self.home
        mission = replace(mission, home=Station("home", 0, 0, lat=lat, lon=lon))
        return about(mission, LatLon(*(self.datum or self.home)))

    def read_stations(self, path: File) -> Mission:
        """The mission file alone."""
        return formats.read_mission(path, crs=self.crs, columns=self.columns)

    def read_mission(self, path: File, depths: DepthOptions = NO_DEPTHS) -> Mission:
        mission = self.with_home(self.read_stations(path))
        zones, warnings = self.read_zones(
            depths, local=not (mission.datum or self.datum), stations=path
        )
        mission = replace(mission, zones=zones, warnings=mission.warnings + warnings)
        if self.datum:
            return about(mission, LatLon(*self.datum))
        if mission.datum and (local := [zone.source for zone in zones if not zone.geographic]):
            raise InputError(
                f"{local[0]} is in local metres, but the stations are in latitude and longitude; "
                "give the datum at which its x = y = 0 lies"
            )
        return near_its_chart(mission)


def read_mission(
    path: File,
    *,
    water: File | None = None,
    avoid: File | Iterable[File] = (),
    unknown_is_free: bool = False,
    crs: str | None = None,
    columns: str | None = None,
    datum: tuple[float, float] | None = None,
    home: tuple[float, float] | None = None,
    depth: File | None = None,
    depth_unit: str | None = None,
    depth_positive: str | None = None,
    no_data_is_deep: bool = False,
) -> Mission:
    """Read stations from a file in any supported format, and their chart from others.

    The arguments are the command's options of the same names. Raises InputError.
    """
    avoided = [avoid] if isinstance(avoid, str | os.PathLike) else avoid
    depths = DepthOptions(
        depth=None if depth is None else os.fspath(depth),
        depth_unit=depth_unit,
        depth_positive=depth_positive,
        no_data_is_deep=no_data_is_deep,
    )
    return ChartOptions(
        water=None if water is None else os.fspath(water),
        avoid=tuple(os.fspath(each) for each in avoided),
        unknown_is_free=unknown_is_free,
        crs=crs,
        columns=columns,
        datum=datum,
        home=home,
    ).read_mission(path, depths)


def near_its_chart(mission: Mission) -> Mission:
    """Move a datum that was taken from a stray station onto the shore of the water.

    The shores of a wide chart may be anywhere, so there it goes to the middle of the stations.
    """
    if not mission.datum:
        return mission
    if not is_too_wide(moved := _on_its_shore(mission, mission.datum)):
        return moved
    middle = central_position(mission)
    is_near = np.hypot(*to_metres(mission.datum, middle[::-1])[0]) < NEAR_M
    return mission if is_near else about(mission, middle)


def _on_its_shore(mission: Mission, datum: LatLon) -> Mission:
    shapes = [zone.shape for zone in mission.all_zones if zone.keep_in and zone.geographic]
    if not shapes:
        return mission
    shore = shapely.get_coordinates(shapes[0])
    shore = shore[:: 1 + len(shore) // 1000]
    points = to_metres(datum, shore)
    if np.all((points.min(axis=0) < NEAR_M) & (points.max(axis=0) > -NEAR_M)):
        return mission
    lon, lat = shore[np.hypot(*(points - points.mean(axis=0)).T).argmin()].tolist()
    return about(mission, LatLon(lat, lon))
