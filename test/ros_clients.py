"""Messages and small clients for the tests of the nodes."""

import array

import numpy as np
from geometry_msgs.msg import PoseStamped
from nav_msgs.msg import OccupancyGrid, Path
from scripted_boat import degrees
from sensor_msgs.msg import NavSatFix

from usv_depso_planner.ros.base import BEST_EFFORT
from usv_depso_planner.ros.messages import set_pose


def path_through(*points, frame_id="map"):
    path = Path(poses=[PoseStamped() for _ in points])
    path.header.frame_id = frame_id
    for each, point in zip(path.poses, map(complex, points), strict=True):
        set_pose(each.pose, point.real, point.imag)
    return path


def points_of(path):
    return np.array([(each.pose.position.x, each.pose.position.y) for each in path.poses])


def grid(blocked, resolution=1.0, origin=(-20, -20, 0), value=100, frame_id=""):
    message = OccupancyGrid(data=array.array("b", (blocked * value).astype(np.int8).tobytes()))
    message.info.height, message.info.width = blocked.shape
    message.header.frame_id, message.info.resolution = frame_id, resolution
    set_pose(message.info.origin, *origin)
    return message


def fix_at(point):
    fix = NavSatFix(latitude=degrees(point).lat, longitude=degrees(point).lon)
    fix.status.status = fix.status.STATUS_FIX
    return fix


def stream(domain, messages):
    """Publishes what `messages` holds for each topic, 20 times a second."""

    def publish():
        for topic, message in messages.items():
            domain.publish(topic, message, BEST_EFFORT)

    domain.node.create_timer(0.05, publish)
    return messages
