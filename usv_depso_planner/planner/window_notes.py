"""What is said when the clipping of a wide chart may have changed the result."""

from collections.abc import Iterable

import shapely

from ..chart.chart import Chart
from ..chart.clipping import window_of
from ..chart.clipping.window import Window
from ..chart.frame import Floats
from ..model import Mission

REMEDY = "cut the file to the water that is wanted"


def detour_warnings(mission: Mission, chart: Chart | None, legs: Iterable[Floats]) -> list[str]:
    window = window_of(mission)
    if window and chart and any(map(window.could_shorten, legs)) and _cuts_water(window, chart):
        return [f"a shorter way may lie outside {window.source}; to use it, {REMEDY}"]
    return []


def window_hint(mission: Mission, chart: Chart | None, lost: Floats) -> str:
    """A sentence if the water that was cut away may be why some places cannot be reached."""
    if not (chart and (window := window_of(mission)) and len(lost)):
        return ""
    if chart.water.shape.is_empty:
        return f". That holds for {window.source}"
    if chart.water.contains(lost).any() and _cuts_water(window, chart):
        return f". A way may lie outside {window.source}; if so, {REMEDY}"
    return ""


def _cuts_water(window: Window, chart: Chart) -> bool:
    corners = shapely.get_coordinates(chart.water.shape.envelope)
    return not shapely.contains_xy(window.shape.buffer(-1), *corners.T).all()
