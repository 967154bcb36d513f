"""Between ROS messages and the planner's own types."""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from geometry_msgs.msg import Pose, PoseArray, PoseStamped
from nav_msgs.msg import OccupancyGrid, Path
from numpy.typing import NDArray
from rclpy.serialization import serialize_message
from sensor_msgs.msg import NavSatFix
from std_msgs.msg import Header

from ..chart.frame import Floats, placed, positions
from ..chart.grid import grid_zone
from ..errors import InputError
from ..limits import MAX_COORDINATE_M, MAX_STATIONS
from ..model import Corner, LatLon, Mission, Station, Zone

FEW_CELLS = 1000
MAX_POSES = 20_000
WORST_FIX_M = 10.0


def xy_of(point: Any, what: str = "it") -> tuple[float, float]:
    if not (abs(point.x) <= MAX_COORDINATE_M and abs(point.y) <= MAX_COORDINATE_M):
        raise InputError(
            f"{what} is at x={point.x}, y={point.y}; a position cannot be NaN, infinite or "
            f"beyond {MAX_COORDINATE_M:g} m"
        )
    return point.x, point.y


def point_of(point: Any, what: str = "it") -> complex:
    return complex(*xy_of(point, what))


def header_key(header: Header) -> tuple[int, int, str]:
    return header.stamp.sec, header.stamp.nanosec, header.frame_id


def lat_lon(lat: float, lon: float, what: str = "it") -> LatLon:
    if not (abs(lat) <= 90 and abs(lon) <= 180):
        raise InputError(f"{what} is at latitude {lat}, longitude {lon}, which is not on the Earth")
    return LatLon(lat, lon)


def fault_of(fix: NavSatFix, arrival_radius: float) -> str:
    """Why a message holds no usable fix. Some receivers report 0, 0 until they have one."""
    if fix.status.status < 0 or not (fix.latitude or fix.longitude):
        return "the receiver has no fix"
    variance = max(fix.position_covariance[0], fix.position_covariance[4])
    if fix.position_covariance_type and variance > max(WORST_FIX_M, arrival_radius) ** 2:
        return f"the receiver gives its error as {math.sqrt(variance):,.0f} m"
    return ""


def yaw_of(orientation: Any) -> float:
    x, y, z, w = orientation.x, orientation.y, orientation.z, orientation.w
    return math.atan2(2 * (w * z + x * y), w * w + x * x - y * y - z * z)


def set_pose(pose: Pose, x: float, y: float, yaw: float = 0.0) -> None:
    pose.position.x, pose.position.y = float(x), float(y)
    set_yaw(pose.orientation, yaw)


def set_yaw(orientation: Any, yaw: float) -> None:
    orientation.z, orientation.w = math.sin(yaw / 2), math.cos(yaw / 2)


def mission_of(message: PoseArray, *, geographic: bool) -> Mission:
    """In a `geographic` message, x is the latitude and y the longitude."""
    if len(message.poses) > MAX_STATIONS:
        raise InputError(f"it has {len(message.poses):,} waypoints; the limit is {MAX_STATIONS:,}")
    return places_of([pose.position for pose in message.poses], "waypoint", geographic=geographic)


def places_of(given: Sequence[Any], noun: str, *, geographic: bool) -> Mission:
    points = [xy_of(point, f"{noun} {k}") for k, point in enumerate(given)]
    if not (geographic and points):
        return Mission(tuple(Station(f"#{k}", x, y) for k, (x, y) in enumerate(points)))
    fixes = [lat_lon(*point, f"{noun} {k}") for k, point in enumerate(points)]
    stations = [Station(f"#{k}", 0, 0, lat=lat, lon=lon) for k, (lat, lon) in enumerate(fixes)]
    return Mission(placed(stations, fixes[0]), datum=fixes[0])


class Cells(NamedTuple):
    """All that matters of a map, so that two are equal if the water is."""

    data: bytes
    width: int
    resolution: float
    origin: tuple[float, float, float]

    def zone(self, *, unknown_is_free: bool) -> Zone:
        blocked = self._blocked(unknown_is_free)
        return grid_zone(blocked, self.resolution, self.origin, keep_in=True, source="the map")

    def new_obstacles(self, before: "Cells", *, unknown_is_free: bool) -> Zone | None:
        """None if there are none, or too many to outline at once, or if the maps differ in size."""
        if (self.width, len(self.data)) != (before.width, len(before.data)):
            return None
        added = self._blocked(unknown_is_free) & ~before._blocked(unknown_is_free)
        if not 0 < np.count_nonzero(added) <= FEW_CELLS:
            return None
        return grid_zone(added, self.resolution, self.origin, keep_in=False, source="the map")

    def _blocked(self, unknown_is_free: bool) -> NDArray[np.bool_]:
        cells = np.frombuffer(self.data, np.int8).reshape(-1, self.width)
        return cells > 0 if unknown_is_free else cells != 0


def cells_of(grid: OccupancyGrid) -> Cells:
    info = grid.info
    if not grid.data or len(grid.data) != info.width * info.height:
        raise InputError(f"it has {len(grid.data):,} cells, not {info.width} x {info.height}")
    if not 0 < info.resolution < math.inf:
        raise InputError(f"its resolution is {info.resolution}")
    origin = *xy_of(info.origin.position, "its origin"), yaw_of(info.origin.orientation)
    return Cells(bytes(grid.data), info.width, info.resolution, origin)


def poses_along(corners: Sequence[Corner], spacing: float) -> tuple[Floats, Floats]:
    """Positions at most `spacing` apart, every corner among them, and the heading at each.

    The spacing widens if there would be more than MAX_POSES.
    """
    points = positions(corners)
    points = points[np.diff(points, axis=0, prepend=np.full((1, 2), np.nan)).any(axis=1)]
    if len(points) < 2:
        return points, np.zeros(len(points))
    steps = np.diff(points, axis=0)
    lengths = np.hypot(*steps.T)
    counts = np.ceil(lengths / spacing * (1 - 1e-12))
    if counts.sum() >= MAX_POSES:
        spare = max(MAX_POSES - len(points), 0)
        counts = np.minimum(counts, 1 + np.floor(lengths / lengths.sum() * spare))
    leg = np.repeat(np.arange(len(steps)), counts.astype(int))
    shares = (np.arange(len(leg)) - (counts.cumsum() - counts)[leg]) / counts[leg]
    along = np.vstack([points[leg] + shares[:, np.newaxis] * steps[leg], points[-1]])
    return along, np.arctan2(steps[:, 1], steps[:, 0])[np.append(leg, -1)]


def serialised_path(header: Header, points: Floats, yaws: Floats) -> bytes:
    """A nav_msgs/Path, ready to publish. Building 20,000 poses one by one would take a second.

    The middleware lays out a path of two poses. The second, which ends with its seven numbers,
    is then repeated and filled in.
    """
    pose = PoseStamped(header=Header(frame_id=header.frame_id))
    none, one, two = (serialize_message(Path(header=header, poses=[pose] * n)) for n in range(3))
    if not len(points):
        return none
    numbers = np.zeros((len(points), 7))
    numbers[:, :2], numbers[:, 5], numbers[:, 6] = points, np.sin(yaws / 2), np.cos(yaws / 2)
    size = numbers[0].nbytes
    rest = np.tile(np.frombuffer(two[len(one) :], np.uint8), (len(points) - 1, 1))
    rest[:, -size:] = numbers[1:].view(np.uint8)
    count = np.uint32(len(points)).tobytes()
    return b"".join(
        [none[: -len(count)], count, one[len(none) : -size], numbers[0].data, rest.tobytes()]
    )
