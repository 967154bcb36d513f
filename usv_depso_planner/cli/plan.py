"""`usv-depso plan`."""

import argparse
import json

from ..chart.pace import Pace
from ..chart.water import metres
from ..display.report import plan_data, summary
from ..errors import InputError
from ..formats.autopilots.options import AutopilotOptions
from ..formats.chart_options import ChartOptions
from ..formats.depth.options import DepthOptions
from ..planner import plan
from ..planner.fencing import fence_warnings, fences_for
from ..settings import Settings
from .arguments import check_depth_options, flag_of, input_files, options_of
from .console import ProgressBar, warn
from .outputs import Outputs


def run(arguments: argparse.Namespace) -> None:
    chart_options, settings = options_of(arguments, ChartOptions), options_of(arguments, Settings)
    depths, options = options_of(arguments, DepthOptions), options_of(arguments, AutopilotOptions)
    check_depth_options(arguments)
    _check_survey_options(arguments)
    sets_speed = "speed" in arguments or "endurance" in arguments
    outputs = Outputs(
        arguments.output,
        inputs=input_files(chart_options, depths, arguments.file),
        options=options,
        pace=Pace(settings.speed, settings.current) if sets_speed else None,
    )
    mission = chart_options.read_mission(arguments.file, depths)
    outputs.check(mission)
    options.check_holds(mission, settings.dwell)
    warn(mission.warnings)
    with ProgressBar() as progress:
        result = plan(mission, settings, progress=progress)
    warn(result.warnings[len(mission.warnings) :])

    fences = fences_for(result, options.fence, settings.clearance) if options.fence else []
    written, notes = outputs.write(result, fences)
    notes += fence_warnings(result, fences) if fences else []
    warn(notes)
    if arguments.json:
        print(json.dumps(plan_data(result) | {"warnings": [*result.warnings, *notes]}))
        return
    print(summary(result) + ("\n" if written else ""))
    for fence in fences:
        print(f"Fence of {fence.points} points, at least {metres(fence.room_m)} from the route")
    if written:
        print(f"Wrote {', '.join(map(str, written))}")


def _check_survey_options(arguments: argparse.Namespace) -> None:
    if "survey" in arguments and "spacing" not in arguments:
        raise InputError("--survey needs --spacing M, the metres between its lines")
    for name in ("spacing", "angle", "crosshatch", "perimeter", "run_in"):
        if name in arguments and "survey" not in arguments:
            raise InputError(f"{flag_of(name)} needs --survey AREA")
