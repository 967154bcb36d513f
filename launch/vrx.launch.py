"""Sail the WAM-V through the wayfinding task of a running VRX."""

from launch import LaunchDescription

from usv_depso_planner.ros.launching import Launch, describe


def actions(launch: Launch) -> list[object]:
    # Not the fix: that is the antenna's, and wamv_node makes the boat's odometry of it.
    planner = launch.planner(values={"also_from": "waypoints:=/vrx/wayfinding/waypoints"})
    return [*planner, launch.node("follower_node"), launch.node("wamv_node")]


def generate_launch_description() -> LaunchDescription:
    return describe("vrx.yaml", actions)
