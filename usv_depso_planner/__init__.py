"""Shortest safe routes through sampling stations, for an unmanned surface vessel.

The names in `__all__` are the public interface. Everything else may change.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from .errors import InputError, NoRouteError, PlannerError
from .model import Line, Mission, Plan, Station, Zone
from .settings import Settings

if TYPE_CHECKING:
    from .formats.chart_options import read_mission
    from .planner import plan
    from .search.solve import Tour, solve_tour

__version__ = "0.1.0"
__all__ = [
    "InputError",
    "Line",
    "Mission",
    "NoRouteError",
    "Plan",
    "PlannerError",
    "Settings",
    "Station",
    "Tour",
    "Zone",
    "plan",
    "read_mission",
    "solve_tour",
]

# Loaded at first use, so that `--help`, `inspect` and the small nodes start without Numba.
_MODULES = {
    "plan": ".planner",
    "read_mission": ".formats.chart_options",
    "solve_tour": ".search.solve",
    "Tour": ".search.solve",
}


def __getattr__(name: str) -> Any:
    if name not in _MODULES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(_MODULES[name], __name__), name)
