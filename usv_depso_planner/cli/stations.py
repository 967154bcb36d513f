"""`usv-depso stations`."""

import argparse
from dataclasses import replace
from pathlib import Path

from .. import formats
from ..errors import InputError, counted
from ..formats.chart_options import ChartOptions, is_all_of
from ..formats.depth.options import DepthOptions
from ..model import Mission
from ..planner.design import designed
from ..settings import Settings
from .arguments import PICTURES, DesignOptions, check_depth_options, input_files, options_of
from .console import warn

SUFFIXES = (*formats.STATION_SUFFIXES, *PICTURES)


def run(arguments: argparse.Namespace) -> None:
    check_depth_options(arguments)
    chart, depths = options_of(arguments, ChartOptions), options_of(arguments, DepthOptions)
    design, settings = options_of(arguments, DesignOptions), options_of(arguments, Settings)
    water = chart.water or (None if is_all_of(depths, arguments.area) else arguments.area)
    chart = replace(chart, survey=arguments.area, water=water)
    mission = chart.read_mission(None, depths)
    for path in arguments.output:
        formats.refuse_overwrite(path, input_files(chart, depths))
        if path.suffix.lower() not in SUFFIXES:
            raise InputError(
                f"cannot write {path}: its name must end in one of {' '.join(SUFFIXES)}"
            )
        formats.check_writable(path, mission)
    warn(mission.warnings)
    result = designed(mission, settings, design.count, design.design)
    warn(result.warnings[len(mission.warnings) :])

    title = f"{counted(design.count, 'station')}, {design.design} design, seed {settings.seed}"
    for path in arguments.output:
        _write(result, title, path)
    print(f"{title}\n\nWrote {', '.join(map(str, arguments.output))}")


def _write(mission: Mission, title: str, path: Path) -> None:
    if path.suffix.lower() in PICTURES:
        from ..display import picture  # Matplotlib takes long to load.

        picture.save(picture.stations_figure(mission, title), path)
    else:
        formats.write_stations(mission, path)
