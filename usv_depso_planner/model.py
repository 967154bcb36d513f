"""What goes into a plan and what comes out. Metres and seconds; x east, y north."""

from __future__ import annotations

from dataclasses import KW_ONLY, dataclass
from itertools import pairwise
from typing import TYPE_CHECKING, NamedTuple

if TYPE_CHECKING:
    from shapely import Geometry


class LatLon(NamedTuple):
    """A position on WGS 84, in degrees."""

    lat: float
    lon: float


class Command(NamedTuple):
    """A MAVLink mission command. Only an autopilot carries it out."""

    id: int
    """Its number in MAV_CMD."""
    params: tuple[float | None, ...]
    """All seven. None is not set."""


@dataclass(frozen=True)
class Station:
    """A place to visit. `lat` and `lon` are None in a mission of local metres."""

    name: str
    x: float
    y: float
    _: KW_ONLY
    lat: float | None = None
    lon: float | None = None
    dwell: float | None = None
    """Seconds to hold position here, if the file says so."""
    commands: tuple[Command, ...] = ()
    """For servos, relays and cameras here. The delays among them are part of `dwell`."""


@dataclass(frozen=True)
class Zone:
    """An area to stay inside, or to stay out of. A route obeys every zone at once."""

    shape: Geometry
    """Polygons, which may overlap or touch themselves; or the centre of a circle."""
    _: KW_ONLY
    keep_in: bool
    geographic: bool = False
    """The shape's x is longitude and its y latitude. Otherwise both are the mission's metres."""
    radius: float = 0.0
    """Of a circle, in metres."""
    source: str = "the chart"
    """What messages call this zone."""


@dataclass(frozen=True)
class Line:
    """To be sailed from end to end, in either direction."""

    name: str
    shape: Geometry
    """A LineString."""
    _: KW_ONLY
    geographic: bool = False
    """As in a Zone."""
    laid_out: bool = False
    """The planner has made it for a survey."""


class Run(NamedTuple):
    """A line, or a piece of one, in the direction in which it is sailed."""

    line: int
    start_m: float
    """From the line's first vertex, along it."""
    end_m: float

    @property
    def length_m(self) -> float:
        return abs(self.end_m - self.start_m)

    @property
    def is_forward(self) -> bool:
        return self.end_m >= self.start_m

    def reversed(self) -> Run:
        return Run(self.line, self.end_m, self.start_m)

    def part(self, start_m: float, end_m: float) -> Run:
        """Between two distances from this run's start."""
        sign = 1 if self.is_forward else -1
        return Run(self.line, *(float(self.start_m + sign * each) for each in (start_m, end_m)))


@dataclass(frozen=True)
class Mission:
    """The stations to visit, the lines to sail, and the water that they lie in."""

    stations: tuple[Station, ...]
    _: KW_ONLY
    home: Station | None = None
    """Where the route starts, when that is not one of the stations."""
    datum: LatLon | None = None
    """The position of x = y = 0, or None when the metres are not tied to the Earth."""
    zones: tuple[Zone, ...] = ()
    """Shores, maps and areas to avoid."""
    fences: tuple[Zone, ...] = ()
    """The mission file's own zones, one polygon or circle each. A `.plan` export keeps them."""
    rounded: bool = False
    """Each leg counts as its nearest whole number, which is TSPLIB's EUC_2D metric."""
    warnings: tuple[str, ...] = ()
    start_commands: tuple[Command, ...] = ()
    """Those that come before the first station, whichever that is."""
    lines: tuple[Line, ...] = ()
    survey: tuple[Zone, ...] = ()
    """The area to cover with lines: what these zones leave."""

    @property
    def all_zones(self) -> tuple[Zone, ...]:
        return self.zones + self.fences

    @property
    def is_empty(self) -> bool:
        """There is nothing to visit or to sail."""
        return not (self.stations or self.lines or self.survey)

    @property
    def has_commands(self) -> bool:
        return bool(self.start_commands) or any(station.commands for station in self.stations)


class Corner(NamedTuple):
    """A point of a route: a station, home, or a turn on the way round the shore."""

    x: float
    y: float
    lat: float | None = None
    lon: float | None = None
    station: int | None = None
    """The index of the station that is visited here. Each is visited at one corner only."""
    by_spur: bool = False
    """The way here runs within the clearance, to or from a place that lies within it."""
    arrival_s: float = 0.0
    """Since the start of its sortie."""
    run: Run | None = None
    """The way here lies on a line."""


class Skipped(NamedTuple):
    """A station that the route leaves out."""

    station: int
    reason: str


class SkippedRun(NamedTuple):
    """A line, or a piece of one, that the route leaves out."""

    run: Run
    reason: str


@dataclass(frozen=True)
class Sortie:
    """What is sailed on one battery."""

    route: tuple[Corner, ...]
    """Every corner from start to end. A closed route ends with its first position again."""
    length_m: float
    duration_s: float
    """Sailing and holding."""

    @property
    def order(self) -> list[int]:
        """The indices of the stations, in the order of their visits."""
        return [corner.station for corner in self.route if corner.station is not None]

    @property
    def runs(self) -> dict[Run, tuple[Corner, ...]]:
        """The corners of each, from its start, in the order in which they are sailed."""
        runs: dict[Run, tuple[Corner, ...]] = {}
        for before, corner in pairwise(self.route):
            if corner.run:
                runs[corner.run] = (*runs.get(corner.run, [before]), corner)
        return runs


@dataclass(frozen=True, kw_only=True)
class Plan:
    """A route through a mission's stations. Without an endurance it is one sortie."""

    mission: Mission
    sorties: tuple[Sortie, ...]
    closed: bool
    """The route ends where it starts."""
    lower_bound_m: float | None = None
    """No route is shorter. None for several sorties, or if there was no time to work it out."""
    lower_bound_s: float | None = None
    """Likewise, no route is quicker. Only in a current, where that is not the same thing."""
    least_depth_m: float | None = None
    """Under the surface, along the whole route. None without depths."""
    coverage: float | None = None
    """The share of a survey's navigable water that lies within half a spacing of the route."""
    skipped: tuple[Skipped, ...] = ()
    skipped_runs: tuple[SkippedRun, ...] = ()
    warnings: tuple[str, ...] = ()
    """The mission's warnings, then those of planning."""

    @property
    def route(self) -> tuple[Corner, ...]:
        """The corners of all sorties. Home stands once between two of them."""
        first, *later = self.sorties
        return (*first.route, *(corner for sortie in later for corner in sortie.route[1:]))

    @property
    def order(self) -> list[int]:
        """The indices of the stations, in the order of their visits."""
        return [index for sortie in self.sorties for index in sortie.order]

    @property
    def runs(self) -> dict[Run, tuple[Corner, ...]]:
        """The corners of each, from its start, in the order in which they are sailed."""
        return {run: corners for sortie in self.sorties for run, corners in sortie.runs.items()}

    @property
    def length_m(self) -> float:
        return sum(sortie.length_m for sortie in self.sorties)

    @property
    def duration_s(self) -> float:
        """Without the time at home between sorties."""
        return sum(sortie.duration_s for sortie in self.sorties)
