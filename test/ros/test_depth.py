"""Depths in the real node."""

import numpy as np
import shapely
from depth_files import bar_grid
from rcl_interfaces.srv import SetParameters
from rclpy.parameter import Parameter
from visualization_msgs.msg import MarkerArray

from usv_depso_planner.ros.local_domain import PLANNER, waypoints


def test_the_node_shades_the_depths_and_replans_when_the_water_falls(domain, tmp_path):
    def set_parameter(name, value):
        request = SetParameters.Request(
            parameters=[Parameter(name, value=value).to_parameter_msg()]
        )
        return domain.call(SetParameters, f"{PLANNER}/set_parameters", request).results[0]

    (bed := tmp_path / "bed.asc").write_text(bar_grid())
    reports, markers = domain.reports(), domain.record(MarkerArray, f"{PLANNER}/markers")
    domain.start("planner_node", depth=str(bed), draft=0.8)
    domain.publish("waypoints", waypoints([(20, 30), (90, 30)]))
    domain.wait(lambda: reports and reports[-1]["least_depth_m"] == 1, seconds=60)
    assert reports[-1]["length_m"] == 140
    assert "needs a draft" in set_parameter("draft", 0.0).reason
    assert "cannot be read" in set_parameter("depth", "nowhere.tif").reason

    assert set_parameter("water_level", -0.5).successful
    domain.wait(lambda: reports[-1]["least_depth_m"] == 4.5)
    assert reports[-1]["length_m"] > 220

    def shallows():
        shades = [each for each in markers[-1].markers if each.ns == "depths"]
        green = [(p.x, p.y) for each in shades if each.color.g > each.color.b for p in each.points]
        return green and shapely.union_all(shapely.polygons(np.reshape(green, (-1, 3, 2))))

    assert shapely.hausdorff_distance(domain.wait(shallows), shapely.box(50, 12.5, 60, 70)) < 1
