"""A fence for each sortie of a plan."""

from ..chart.fence import Fence, FenceSearch
from ..chart.frame import positions
from ..chart.water import Water, metres
from ..errors import NoRouteError
from ..model import Plan

DRIFT_M = 2.0
"""How far a Rover may be from its waypoint, by its defaults WP_RADIUS and LOIT_RADIUS."""


def fences_for(plan: Plan, most_points: int, clearance: float) -> list[Fence]:
    """Raises NoRouteError with the number of points that would do for every sortie."""
    water = Water(plan.mission.all_zones, plan.mission.datum)
    searches = [FenceSearch(positions(sortie.route), water, clearance) for sortie in plan.sorties]
    needed = max(search.smallest.points for search in searches)
    if needed > most_points:
        raise NoRouteError(
            f"the fence needs {needed} points, and {most_points} are allowed; "
            f"give --fence {needed}, or try a larger clearance or shorter sorties"
        )
    return [search.widest(most_points) for search in searches]


def fence_warnings(plan: Plan, fences: list[Fence]) -> list[str]:
    warnings = []
    if not any(zone.keep_in for zone in plan.mission.all_zones):
        warnings.append("no shore is known, so the fence may take in land; give --water")
    if (room := min(fence.room_m for fence in fences)) < DRIFT_M:
        warnings.append(
            f"the fence is only {metres(room)} from the route, and a boat may stray {DRIFT_M:g} m; "
            "the room is half the distance to the shore, so give a larger clearance, or move a "
            "station or home that lies within it"
        )
    return warnings
