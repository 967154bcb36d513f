"""A mission as it is sailed with some settings, and its chart."""

from dataclasses import replace

from ..chart.chart import Chart, chart_of
from ..chart.clipping import clipped
from ..chart.depth.zone import at_draft, depth_zone
from ..chart.stand_off import stand_off_chart_of
from ..model import Mission
from ..settings import Settings
from .snapping import snapped

NO_DEPTHS = "there is a draft but no depths, so the route may cross shallows"


def charted(mission: Mission, settings: Settings) -> tuple[Mission, Chart | None]:
    """The same zones give the very same chart, whatever the snap setting."""
    mission = replace(mission, zones=at_draft(mission.zones, settings.draft, settings.water_level))
    if settings.draft and not depth_zone(mission.zones) and NO_DEPTHS not in mission.warnings:
        mission = replace(mission, warnings=(*mission.warnings, NO_DEPTHS))
    mission = clipped(mission)
    chart = _chart(mission, settings)
    return snapped(mission, chart, settings), chart


def _chart(mission: Mission, settings: Settings) -> Chart | None:
    zones, datum, clearance = mission.all_zones, mission.datum, settings.clearance
    if zones and settings.stand_off > clearance:
        return stand_off_chart_of(zones, datum, clearance, settings.stand_off)
    return chart_of(zones, datum, clearance)
