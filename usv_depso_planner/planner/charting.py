"""A mission as it is sailed with some settings, and its chart."""

from dataclasses import replace

from ..chart.chart import Chart, chart_of
from ..chart.depth.zone import at_draft
from ..model import Mission
from ..settings import Settings


def charted(mission: Mission, settings: Settings) -> tuple[Mission, Chart | None]:
    mission = replace(mission, zones=at_draft(mission.zones, settings.draft, settings.water_level))
    return mission, chart_of(mission.all_zones, mission.datum, settings.clearance)
