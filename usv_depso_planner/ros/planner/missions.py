"""One mission from its parts: stations, lines and an area, by files and by topics."""

from dataclasses import replace

import shapely
from geometry_msgs.msg import PointStamped, PolygonStamped, PoseArray

from ...chart.frame import positions
from ...errors import InputError
from ...formats.chart_options import ChartOptions
from ...formats.depth.options import DepthOptions
from ...limits import MAX_STATIONS
from ...model import Mission, Zone
from ...navigation.navigator import Navigator
from ...navigation.states import State
from .. import messages
from ..base import BaseNode
from ..parameters import Parameters
from .options import NodeOptions
from .placing import ClickPlacer, Lookup, WaypointPlacer

INPUTS = ("waypoints", "mission_file", "clicked_point", "survey_area")
NOTHING = Mission(())


class Missions:
    """The latest of each part stands until another replaces it."""

    def __init__(
        self, node: BaseNode, navigator: Navigator, values: Parameters, lookup: Lookup
    ) -> None:
        self._node, self._navigator, self._values = node, navigator, values
        self._waypoints, self._corners = WaypointPlacer(lookup), WaypointPlacer(lookup)
        self._clicks = ClickPlacer(lookup)
        self._file = self._stations = self._lines = self._area = NOTHING
        self._given: Mission | None = None

    def clear(self) -> None:
        self._stations = self._lines = self._area = NOTHING
        self._forget()
        self.forget_places()
        self._clicks.forget()
        for source in INPUTS:
            self._node.waiting.pop(source, None)

    def forget_places(self) -> None:
        self._waypoints.forget()
        self._corners.forget()

    def take_waypoints(self, message: PoseArray) -> None:
        mission = messages.mission_of(message, geographic=self._is_geographic)
        if not self._is_geographic:
            mission = self._waypoints.placed(mission, message.header.frame_id)
        self._stations = mission
        self._take()

    def take_click(self, message: PointStamped) -> None:
        for point in self._clicks.placed(message):
            self._navigator.take_click(point.real, point.imag)

    def take_area(self, message: PolygonStamped) -> None:
        area = self._area_of(message) if message.polygon.points else NOTHING
        if area.survey or self._area.survey:
            self._area = area
            self._take()

    def read_files(self, names: set[str]) -> None:
        """A part that a topic has replaced stays, unless its own parameter is among the names."""
        path, options = self._values[NodeOptions].mission_file, self._values[ChartOptions]
        before, self._file = self._file, NOTHING
        if path or options.lines or options.survey:
            self._file = read = options.read_work(path, self._values[DepthOptions])
            if read.has_commands:
                unused = "its servo, relay and camera commands are not carried out by the node"
                self._file = replace(read, warnings=(*read.warnings, f"{path}: {unused}"))
        if path and (names & {"mission_file", "crs", "columns"} or self._stations is before):
            self._stations = self._file
        if "survey" in names or self._area is before:
            self._area = self._file
        had_work, self._lines = self._given and not self._given.is_empty, self._file
        if not self._file.is_empty or (had_work and names & {"lines", "survey"}):
            self._take()

    def give_again(self) -> None:
        """With the home that the parameters give now."""
        if self._given and not self._given.is_empty:
            self._node.refusals.pop("mission_file", None)
            given = self._given
            self._node.attempt("waypoints", lambda: self._give(given))

    @property
    def _is_geographic(self) -> bool:
        return self._values[NodeOptions].waypoint_coordinates == "lat_lon"

    def _area_of(self, message: PolygonStamped) -> Mission:
        points, geographic = message.polygon.points, self._is_geographic
        if len(points) > MAX_STATIONS:
            raise InputError(f"it has {len(points):,} corners; the limit is {MAX_STATIONS:,}")
        corners = messages.places_of(points, "corner", geographic=geographic)
        if geographic:
            ring = [(each.lon, each.lat) for each in corners.stations]
        else:
            placed = self._corners.placed(corners, message.header.frame_id)
            ring = positions(placed.stations).tolist()
        if not shapely.multipoints(ring).convex_hull.area:
            raise InputError("its corners enclose no area")
        zone = Zone(
            shapely.Polygon(ring), keep_in=True, geographic=geographic, source="survey_area"
        )
        return Mission((), datum=corners.datum, survey=(zone,))

    def _whole(self) -> Mission:
        """The stations' frame is the mission's, if there are any."""
        stations, lines, survey = self._stations, self._lines.lines, self._area.survey
        drawn = [part for part, has in ((self._lines, lines), (self._area, survey)) if has]
        parts = [stations] if stations.stations or stations.home else drawn
        warnings = (each for part in (stations, *drawn) for each in part.warnings)
        return replace(
            stations,
            datum=next(filter(None, (part.datum for part in parts)), None),
            warnings=tuple(dict.fromkeys(warnings)),
            lines=lines,
            survey=survey,
        )

    def _take(self) -> None:
        mission = self._whole()
        if mission == self._given and not self._lacks_datum(mission):
            return
        self._forget()
        self._given = mission
        if not mission.is_empty:
            self._give(mission)
        elif self._navigator.status().state is not State.IDLE:
            self._navigator.command("clear", lambda *_: None)

    def _forget(self) -> None:
        """The same set is no repeat after this."""
        self._given = None
        for source in INPUTS:
            self._node.refusals.pop(source, None)

    def _lacks_datum(self, mission: Mission) -> bool:
        """So that it is refused, and a repeat of it likewise."""
        options = self._values[ChartOptions]
        return bool(options.home and not (mission.datum or options.datum))

    def _give(self, mission: Mission) -> None:
        """With the fences of the file, and the home of the parameter."""
        fenced = replace(mission, fences=self._file.fences)
        self._navigator.take_mission(self._values[ChartOptions].with_home(fenced))
