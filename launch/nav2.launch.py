"""Start the planner and the bridge to Nav2's controller server, and that server if asked."""

from launch import LaunchDescription

from usv_depso_planner.ros.launching import Launch, describe

ARGUMENTS = {
    "odom_topic": ("odom", "topic of the odometry"),
    "controller": ("false", "also start a controller server that is set up for a boat"),
}


def controller(launch: Launch) -> list[object]:
    odometry = [("odom", launch.given["odom_topic"])]
    managed = {"autostart": True, "node_names": ["controller_server"]}
    return [
        launch.node("controller_server", package="nav2_controller", remappings=odometry),
        launch.node(
            "lifecycle_manager",
            values=managed,
            package="nav2_lifecycle_manager",
            name="lifecycle_manager_controller",
        ),
    ]


def actions(launch: Launch) -> list[object]:
    return [
        *launch.planner({"odom": launch.given["odom_topic"]}),
        launch.node("nav2_bridge_node"),
        *(controller(launch) if launch.is_set("controller") else []),
    ]


def generate_launch_description() -> LaunchDescription:
    return describe("nav2.yaml", actions, ARGUMENTS)
