"""What the follower needs to know of the boat."""

from dataclasses import dataclass

from ..settings import Options, option

AUTOPILOTS = ("none", "ardupilot", "px4")


@dataclass(frozen=True, kw_only=True)
class Hull(Options):
    """The simulator shares these, so that one parameter file describes the boat to both."""

    speed: float = option(1.5, "number", "top speed through the water, in m/s", low=0.01, high=100)
    turn_rate: float = option(0.6, "number", "greatest rate of turn, in rad/s", low=0.01, high=10)
    turn_radius: float = option(
        0.0, "number", "metres, for a rudder; 0 turns on the spot", low=0, high=1000
    )
    autopilot: str = option("none", "text", "what takes cmd_vel, by MAVROS", choices=AUTOPILOTS)


@dataclass(frozen=True, kw_only=True)
class FollowerOptions(Hull):
    min_speed: float | None = option(
        None, "number", "m/s to keep in a turn; else 0.6 for a rudder", low=0.01, high=100
    )
    lookahead: float = option(4.0, "number", "metres along the path to aim at", low=0.1, high=1000)
    horizon: float = option(
        10.0, "number", "metres ahead to look for obstacles", low=0.1, high=1000
    )
    berth: float = option(
        2.5, "number", "metres to keep from what the scan shows", low=0, high=1000
    )
    hold_slack: float = option(
        0.5, "number", "metres from a path's end at which to rest", low=0, high=1000
    )
    timeout: float = option(
        1.0, "number", "seconds after which odometry or a scan is stale", low=0.01, high=3600
    )
    require_scan: bool = option(True, "flag", "stop unless there is a fresh scan")

    @property
    def steerage_way(self) -> float:
        return min(self.min_speed or (0.6 if self.turn_radius else 0.0), self.speed)

    @property
    def astern_speed(self) -> float:
        """PX4 takes a velocity's direction for the heading, so it never goes astern."""
        return 0.0 if self.autopilot == "px4" else self.speed / 3
