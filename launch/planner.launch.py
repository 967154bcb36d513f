"""Start the planner, and RViz if asked."""

from launch import LaunchDescription

from usv_depso_planner.ros.launching import Launch, describe


def generate_launch_description() -> LaunchDescription:
    return describe("planner.yaml", Launch.planner)
