"""Where a simulated boat is put into the water."""

from dataclasses import dataclass
from typing import Any

import shapely

from ..chart.depth.zone import depth_zone
from ..chart.lines import polyline_of
from ..chart.water import Water
from ..model import Mission
from ..planner.charting import charted
from ..planner.survey.area import survey_shape
from ..settings import Options, Settings, option


def _setting(name: str) -> Any:
    (found,) = (each for each in Settings.described() if each[0] == name)
    return option(found[2], **vars(found[1]))


@dataclass(frozen=True, kw_only=True)
class LaunchOptions(Options):
    """The planner's settings on which the place depends."""

    clearance: float = _setting("clearance")
    stand_off: float = _setting("stand_off")
    snap: float = _setting("snap")
    draft: float | None = _setting("draft")
    water_level: float = _setting("water_level")


def launch_point(mission: Mission, settings: Settings | None = None) -> complex:
    """Home or the first station, moved into the water as the planner moves it.

    Without either, well within the survey's water, or on the first line.
    """
    if settings and (settings.snap or depth_zone(mission.zones)):
        mission, _ = charted(mission, settings)
    if start := mission.home or next(iter(mission.stations), None):
        return complex(start.x, start.y)
    if mission.survey:
        work = survey_shape(mission)
    else:
        line = polyline_of(mission.lines[0], mission.datum)
        work = shapely.LineString([(p.real, p.imag) for p in line.between(0, line.length)])
    if mission.all_zones and (afloat := work & Water(mission.all_zones, mission.datum).shape):
        work = max(shapely.get_parts(afloat), key=lambda part: (part.area, part.length))
    point = work.representative_point() if work.area else work.interpolate(0.5, normalized=True)
    return complex(point.x, point.y)
