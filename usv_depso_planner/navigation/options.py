"""The navigator's own settings."""

from dataclasses import dataclass

from ..settings import Options, option


@dataclass(frozen=True, kw_only=True)
class NavigationOptions(Options):
    """How a plan is sailed."""

    arrival_radius: float = option(
        3.0, "number", "metres within which a station is reached", low=0.01, high=10_000
    )
    position_timeout: float = option(
        3.0, "number", "seconds after which a position is stale", low=0.01, high=3600
    )
    reserve: float = option(
        0.2, "number", "share of the battery to come home with", low=0, high=0.95
    )
    battery_location: str | None = option(
        None, "text", "`location` of the battery to follow; else the first that is heard"
    )
    auto_start: bool = option(True, "flag", "set off without waiting for ~/resume")
    station_keeping: bool = option(False, "flag", "hold position when done, waiting or blocked")
    give_up_after: float | None = option(
        None, "number", "seconds overdue after which a station is skipped", low=0.001, high=1e7
    )
    sampler_timeout: float | None = option(
        None, "number", "most seconds to hold at a station for ~/sampled", low=0.001, high=1e7
    )
