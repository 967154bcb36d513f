"""MAVLink's commands: their numbers, and which of them stay with a station."""

from collections.abc import Iterable
from enum import IntEnum

from ...model import Command


class Cmd(IntEnum):
    """MAV_CMD, as far as it is used or named here."""

    NAV_WAYPOINT = 16
    NAV_LOITER_UNLIM = 17
    NAV_LOITER_TURNS = 18
    NAV_LOITER_TIME = 19
    NAV_RETURN_TO_LAUNCH = 20
    NAV_LAND = 21
    NAV_TAKEOFF = 22
    NAV_SPLINE_WAYPOINT = 82
    NAV_DELAY = 93
    CONDITION_DELAY = 112
    CONDITION_DISTANCE = 114
    DO_JUMP = 177
    DO_CHANGE_SPEED = 178
    DO_SET_RELAY = 181
    DO_REPEAT_RELAY = 182
    DO_SET_SERVO = 183
    DO_REPEAT_SERVO = 184
    DO_SET_ACTUATOR = 187
    DO_CONTROL_VIDEO = 200
    DO_SET_ROI = 201
    DO_DIGICAM_CONFIGURE = 202
    DO_DIGICAM_CONTROL = 203
    DO_MOUNT_CONTROL = 205
    DO_SET_CAM_TRIGG_DIST = 206
    DO_GRIPPER = 211
    DO_SET_CAM_TRIGG_INTERVAL = 214
    SET_CAMERA_MODE = 530
    SET_CAMERA_ZOOM = 531
    SET_CAMERA_FOCUS = 532
    DO_GIMBAL_MANAGER_PITCHYAW = 1000
    IMAGE_START_CAPTURE = 2000
    IMAGE_STOP_CAPTURE = 2001
    DO_TRIGGER_CONTROL = 2003
    VIDEO_START_CAPTURE = 2500
    VIDEO_STOP_CAPTURE = 2501
    NAV_FENCE_RETURN_POINT = 5000
    NAV_FENCE_POLYGON_VERTEX_INCLUSION = 5001
    NAV_FENCE_POLYGON_VERTEX_EXCLUSION = 5002
    NAV_FENCE_CIRCLE_INCLUSION = 5003
    NAV_FENCE_CIRCLE_EXCLUSION = 5004
    NAV_RALLY_POINT = 5100


PAYLOAD = {
    Cmd.DO_SET_RELAY,
    Cmd.DO_REPEAT_RELAY,
    Cmd.DO_SET_SERVO,
    Cmd.DO_REPEAT_SERVO,
    Cmd.DO_SET_ACTUATOR,
    Cmd.DO_GRIPPER,
    Cmd.DO_CONTROL_VIDEO,
    Cmd.DO_DIGICAM_CONFIGURE,
    Cmd.DO_DIGICAM_CONTROL,
    Cmd.DO_MOUNT_CONTROL,
    Cmd.DO_GIMBAL_MANAGER_PITCHYAW,
    Cmd.DO_SET_CAM_TRIGG_DIST,
    Cmd.DO_SET_CAM_TRIGG_INTERVAL,
    Cmd.DO_TRIGGER_CONTROL,
    Cmd.SET_CAMERA_MODE,
    Cmd.SET_CAMERA_ZOOM,
    Cmd.SET_CAMERA_FOCUS,
    Cmd.IMAGE_START_CAPTURE,
    Cmd.IMAGE_STOP_CAPTURE,
    Cmd.VIDEO_START_CAPTURE,
    Cmd.VIDEO_STOP_CAPTURE,
}
"""Servos, relays and cameras. These move the boat nowhere, so they can follow their station."""

FRAME_GLOBAL, FRAME_MISSION, FRAME_RELATIVE_ALTITUDE = 0, 2, 3
PARAMETERS = 7
GROUND_SPEED, UNUSED = 1, -1
SETTLING_S = 1.0
"""Enough for an autopilot to work through a few commands, or to take a waypoint as a stop."""

_NAMES = {each.value: each.name for each in Cmd}


def name_of(number: int) -> str:
    return _NAMES.get(number, f"command {number}")


def command(number: Cmd, *params: float | None) -> Command:
    """The parameters that are not given are 0."""
    return Command(number.value, params + (0,) * (PARAMETERS - len(params)))


def delay(seconds: float) -> Command:
    """The boat keeps its position meanwhile."""
    return command(Cmd.NAV_DELAY, seconds, UNUSED, UNUSED, UNUSED)


def ground_speed(metres_per_second: float) -> Command:
    return command(Cmd.DO_CHANGE_SPEED, GROUND_SPEED, metres_per_second, UNUSED)


def delays_s(commands: Iterable[Command]) -> float:
    return sum(each.params[0] or 0 for each in commands if each.id == Cmd.NAV_DELAY)


def states_after(commands: Iterable[Command]) -> dict[str, float | None]:
    """How the commands leave each thing that stays switched when the boat sails on."""
    states = {}
    for number, (first, second, third, *_) in commands:
        match number:
            case Cmd.DO_SET_RELAY:
                states[f"relay {first or 0:g}"] = second
            case Cmd.DO_SET_SERVO:
                states[f"servo {first or 0:g}"] = second
            case Cmd.DO_GRIPPER:
                states[f"gripper {first or 0:g}"] = second
            case Cmd.DO_SET_CAM_TRIGG_DIST | Cmd.DO_SET_CAM_TRIGG_INTERVAL | Cmd.DO_TRIGGER_CONTROL:
                states["the camera's trigger"] = first
            case Cmd.IMAGE_START_CAPTURE | Cmd.IMAGE_STOP_CAPTURE:
                is_endless = number == Cmd.IMAGE_START_CAPTURE and not third
                states["the camera's trigger"] = is_endless
            case Cmd.VIDEO_START_CAPTURE | Cmd.VIDEO_STOP_CAPTURE:
                states["the video"] = number == Cmd.VIDEO_START_CAPTURE
    return states
