"""Start the planner and the follower for an autopilot behind MAVROS."""

from launch import LaunchDescription

from usv_depso_planner.ros.launching import Launch, describe

ARGUMENTS = {
    "autopilot": ("ardupilot", "ardupilot or px4"),
    "mavros": ("/mavros", "namespace of MAVROS's topics"),
    "turn_radius": ("", "metres, for a boat with a rudder"),
    "min_speed": ("", "m/s that the rudder needs"),
}
HULL = {"autopilot": str, "turn_radius": float, "min_speed": float}


def actions(launch: Launch) -> list[object]:
    autopilot, mavros = launch.given["autopilot"], launch.given["mavros"].rstrip("/")
    if autopilot not in ("ardupilot", "px4"):
        raise ValueError(f"autopilot must be ardupilot or px4, not {autopilot!r}")
    topics = {
        "odom": f"{mavros}/local_position/odom",
        "gps/fix": f"{mavros}/global_position/global",
        "battery": f"{mavros}/battery",
        "cmd_vel": f"{mavros}/setpoint_velocity/cmd_vel",
    }
    follower = launch.node("follower_node", HULL, {"stamped": True}, remappings=[*topics.items()])
    # The file's also_from would bring in the boat at /mavros too.
    return [*launch.planner(topics, {"also_from": ""} if mavros != "/mavros" else None), follower]


def generate_launch_description() -> LaunchDescription:
    return describe("mavros.yaml", actions, ARGUMENTS)
