"""A mission as it is sailed with some settings, and its chart."""

from ..chart.chart import Chart, chart_of
from ..model import Mission
from ..settings import Settings


def charted(mission: Mission, settings: Settings) -> tuple[Mission, Chart | None]:
    return mission, chart_of(mission.all_zones, mission.datum, settings.clearance)
