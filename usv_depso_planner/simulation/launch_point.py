"""Where a simulated boat is put into the water."""

import shapely

from ..chart.lines import polyline_of
from ..chart.water import Water
from ..model import Mission
from ..planner.survey.area import survey_shape


def launch_point(mission: Mission) -> complex:
    """Home, or the first station. Else well within the survey's water, or on the first line."""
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
