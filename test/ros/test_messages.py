import numpy as np
import pytest
from nav_msgs.msg import Path
from rclpy.serialization import deserialize_message
from std_msgs.msg import Header

from usv_depso_planner.model import Corner
from usv_depso_planner.ros.messages import MAX_POSES, poses_along, serialised_path, yaw_of


@pytest.mark.parametrize("count", [0, 1, 2, 7])
@pytest.mark.parametrize("letters", range(1, 10))
def test_a_serialised_path_reads_back_at_every_alignment(count, letters):
    random, header = np.random.default_rng(count), Header(frame_id="f" * letters)
    points, yaws = random.normal(size=(count, 2)), random.uniform(-3, 3, count)
    path = deserialize_message(serialised_path(header, points, yaws), Path)
    assert [path.header, *(each.header for each in path.poses)] == [header] * (count + 1)
    assert [[each.pose.position.x, each.pose.position.y] for each in path.poses] == points.tolist()
    assert [yaw_of(each.pose.orientation) for each in path.poses] == pytest.approx(yaws)


@pytest.mark.parametrize("count", [3, 5000, 19_999, 25_000])
def test_the_spacing_widens_but_no_corner_is_dropped(count):
    corners = np.random.default_rng(0).uniform(0, 1e5, (count, 2)).tolist()
    points, _ = poses_along([Corner(x, y) for x, y in corners], spacing=1.0)
    assert 0.85 * MAX_POSES < len(points) <= max(MAX_POSES, count)
    assert set(map(tuple, corners)) <= set(map(tuple, points.tolist()))
