"""A mission together with its chart, from files."""

import os
from collections.abc import Iterable
from dataclasses import dataclass, replace

from .. import formats
from ..chart.depth.zone import DepthZone
from ..chart.frame import about
from ..errors import InputError
from ..model import LatLon, Mission, Station, Zone
from ..settings import Options, option
from .depth.options import DepthOptions
from .mission.datum import in_one_frame, near_its_chart
from .selection import Use, overlap, same_file, split_layer

File = str | os.PathLike[str]
NO_DEPTHS = DepthOptions()


@dataclass(frozen=True, kw_only=True)
class ChartOptions(Options):
    """Where the lines and the chart come from, and how coordinates are meant."""

    lines: str | None = option(None, "text", "file of lines to sail from end to end", "FILE")
    survey: str | None = option(None, "text", "file of the area to cover with lines", "FILE")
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
        self,
        depths: DepthOptions = NO_DEPTHS,
        *,
        local: bool,
        stations: File | None = None,
        survey: tuple[Zone, ...] = (),
    ) -> tuple[tuple[Zone, ...], tuple[str, ...]]:
        """The zones of all files and their warnings. A `local` mission is in plain metres.

        A `survey` that was read from the water's file is not read again.
        """
        read = [
            (survey, ())
            if survey and keep_in and _is_same(path, self.survey)
            else formats.read_zones(
                path,
                keep_in=keep_in,
                crs=self.crs,
                local=local,
                unknown_is_free=self.unknown_is_free,
                stations=stations,
                also_for=self._other_uses(path, None, "water") if keep_in else (),
            )
            for path, keep_in in self.files
        ]
        if depths.depth:
            zone, notes = self._read_depths(depths, local=local)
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

    def read_work(self, path: File | None, depths: DepthOptions = NO_DEPTHS) -> Mission:
        """The stations, home, lines and survey, without the chart."""
        if not (path or self.lines or self.survey):
            raise InputError(
                "there is nothing to plan; give a FILE of stations, --lines or --survey"
            )
        mission = Mission(())
        if path:
            mission = formats.read_mission(
                path,
                crs=self.crs,
                columns=self.columns,
                also_for=self._other_uses(path, path, "stations"),
                needs_stations=not (self.lines or self.survey),
            )
        local = bool(mission.stations or mission.home) and not (mission.datum or self.datum)
        if self.lines:
            lines, warnings = formats.read_lines(
                self.lines,
                crs=self.crs,
                columns=self.columns if not path or overlap(path, self.lines) else None,
                local=local,
                also_for=self._other_uses(self.lines, path, "lines"),
            )
            mission = _warned(replace(mission, lines=lines), warnings)
        if self.survey and is_all_of(depths, self.survey):
            zone, _ = self._read_depths(depths, local=local)
            outline = zone.depths.outline()
            area = Zone(outline, keep_in=True, geographic=zone.geographic, source=zone.source)
            mission = replace(mission, survey=(area,))
        elif self.survey:
            survey, warnings = formats.read_zones(
                self.survey,
                keep_in=True,
                crs=self.crs,
                local=local,
                unknown_is_free=self.unknown_is_free,
                also_for=self._other_uses(self.survey, path, "water"),
            )
            mission = _warned(replace(mission, survey=survey), warnings)
        return in_one_frame(mission, has_datum=bool(self.datum))

    def read_mission(self, path: File | None, depths: DepthOptions = NO_DEPTHS) -> Mission:
        mission = self.with_home(self.read_work(path, depths))
        zones, warnings = self.read_zones(
            depths, local=not (mission.datum or self.datum), stations=path, survey=mission.survey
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

    def _read_depths(
        self, depths: DepthOptions, *, local: bool
    ) -> tuple[DepthZone, tuple[str, ...]]:
        from .depth.reader import read_depth_zone

        return read_depth_zone(
            depths, crs=self.crs, columns=self.columns, local=local, has_shore=bool(self.water)
        )

    def _other_uses(self, file: File, stations: File | None, use: Use) -> tuple[Use, ...]:
        files: dict[Use, File | None] = {
            "stations": stations,
            "lines": self.lines,
            "water": self.survey,
        }
        return tuple(
            other for other, path in files.items() if other != use and path and overlap(file, path)
        )


def read_mission(
    path: File | None = None,
    *,
    lines: File | None = None,
    survey: File | None = None,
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
    """Read stations, lines and a survey's area from files in any format, and their chart.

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
        lines=None if lines is None else os.fspath(lines),
        survey=None if survey is None else os.fspath(survey),
        water=None if water is None else os.fspath(water),
        avoid=tuple(os.fspath(each) for each in avoided),
        unknown_is_free=unknown_is_free,
        crs=crs,
        columns=columns,
        datum=datum,
        home=home,
    ).read_mission(path, depths)


def is_all_of(depths: DepthOptions, area: File) -> bool:
    """Whether an area stands for all the water that the depths show."""
    if not _is_same(area, depths.depth) or formats.has_areas(area):
        return False
    if depths.no_data_is_deep:
        raise InputError(
            f"{area}: with no-data-is-deep it does not show where the water is; give the area as "
            "a file of polygons"
        )
    return True


def _warned(mission: Mission, warnings: tuple[str, ...]) -> Mission:
    """A file that is read for several uses may give the same warning each time."""
    return replace(mission, warnings=tuple(dict.fromkeys((*mission.warnings, *warnings))))


def _is_same(first: File, second: File | None) -> bool:
    (file, layer), (other_file, other_layer) = split_layer(first), split_layer(second or "")
    return same_file(file, other_file) and layer == other_layer
