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
