"""Waypoints, clicks and maps from any frame, put into the planner's."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import NoReturn

from geometry_msgs.msg import PointStamped

from ...errors import InputError, PlannerError
from ...model import Mission
from ...navigation.replanning.chart_inputs import MAP_STEP_M, MapSource
from ...navigation.replanning.remainder import NotYet
from ..messages import Cells, point_of
from ..transforms import IDENTITY, Transform, TransformError

Lookup = Callable[[str], Transform]


class WaypointPlacer:
    """A waypoint stays where it was first put, or a transform's jitter would make it a new one."""

    def __init__(self, lookup: Lookup) -> None:
        self._lookup = lookup
        self._placed: dict[tuple[str, complex], complex] = {}

    def forget(self) -> None:
        self._placed = {}

    def placed(self, mission: Mission, frame: str) -> Mission:
        keys = [(frame, complex(each.x, each.y)) for each in mission.stations]
        new = [key for key in keys if key not in self._placed]
        if new:
            transform = self._lookup(frame)
            self._placed |= {key: complex(transform.apply(key[1])) for key in new}
        self._placed = {key: self._placed[key] for key in keys}
        points = (self._placed[key] for key in keys)
        pairs = zip(mission.stations, points, strict=True)
        return replace(mission, stations=tuple(replace(s, x=p.real, y=p.imag) for s, p in pairs))


class ClickPlacer:
    """Clicks that wait for a transform are placed together, once it has come."""

    def __init__(self, lookup: Lookup) -> None:
        self._lookup = lookup
        self._waiting: dict[str, dict[complex, float]] = {}

    def forget(self) -> None:
        self._waiting = {}

    def placed(self, message: PointStamped) -> list[complex]:
        point, frame = point_of(message.point), message.header.frame_id
        clicks = self._waiting.pop(frame, {}) | {point: message.point.z}
        try:
            transform = self._lookup(frame)
        except TransformError as error:
            if error.may_come:
                self._waiting[frame] = clicks
            raise
        return [complex(transform.apply(each, height)) for each, height in clicks.items()]


class MapPlacer:
    """Tells the navigator of each new map, each move of it, and when it cannot be used."""

    def __init__(self, lookup: Lookup, give: Callable[..., None]) -> None:
        self._lookup, self._give = lookup, give
        self._heard: tuple[Cells, str] | None = None
        self._given: Cells | str | None = None
        """As it was placed, or why it was not."""
        self._is_new = self._is_live = self._unknown_is_free = False

    def take(self, read: Callable[[], Cells], frame: str) -> None:
        """Raises InputError, after it has stopped the boat."""
        try:
            heard = read(), frame
        except InputError as error:
            self._heard = None
            self._refuse(error)
        self._is_new |= heard != self._heard
        self._heard = heard
        self.place()

    def read_unknown_as(self, *, free: bool) -> None:
        self._unknown_is_free = free
        if isinstance(self._given, Cells):
            zone = partial(self._given.zone, unknown_is_free=free)
            self._give(zone, is_new=False, is_live=self._is_live)

    @property
    def has_map(self) -> bool:
        return self._heard is not None

    def place(self) -> None:
        """By the latest transform."""
        if not self._heard:
            return
        cells, frame = self._heard
        try:
            transform = self._lookup(frame)
            if not transform.is_upright:
                raise InputError(f"its frame '{frame}' is tilted or upside down")
        except InputError as error:
            self._refuse(error)
        x, y, yaw = cells.origin
        corner = complex(transform.apply(complex(x, y)))
        placed = cells._replace(origin=(corner.real, corner.imag, transform.yaw(yaw)))
        given = self._given
        if self._is_new or not isinstance(given, Cells) or _apart(placed, given) > MAP_STEP_M / 2:
            zone = partial(placed.zone, unknown_is_free=self._unknown_is_free)
            self._given, is_new, self._is_new = placed, self._is_new, False
            self._is_live = transform is not IDENTITY
            added = None
            if isinstance(given, Cells):
                added = placed.new_obstacles(given, unknown_is_free=self._unknown_is_free)
            self._give(zone, is_new=is_new, is_live=self._is_live, added=added)

    def _refuse(self, error: InputError) -> NoReturn:
        """Obstacles that cannot be placed are obstacles still."""
        is_early = isinstance(error, TransformError) and error.is_early
        cause = "the map is waiting for its transform" if is_early else f"map refused: {error}"
        if cause != self._given:
            self._given = cause
            self._give(_failing(NotYet(cause) if is_early else InputError(cause)), is_new=False)
        raise error


def _failing(error: PlannerError) -> MapSource:
    def fail() -> NoReturn:
        raise error.with_traceback(None)

    return fail


def _apart(one: Cells, other: Cells) -> float:
    """At most, anywhere on the map."""
    size = one.resolution * abs(complex(one.width, len(one.data) / one.width))
    (x, y, yaw), (other_x, other_y, other_yaw) = one.origin, other.origin
    turn = abs(math.remainder(yaw - other_yaw, math.tau))
    return math.hypot(x - other_x, y - other_y) + size * turn
