"""`usv-depso inspect`."""

import argparse
import json

from ..display.report import listing, mission_data
from ..formats.chart_options import ChartOptions
from .arguments import options_of
from .console import warn


def run(arguments: argparse.Namespace) -> None:
    mission = options_of(arguments, ChartOptions).read_mission(arguments.file)
    warn(mission.warnings)
    print(json.dumps(mission_data(mission)) if arguments.json else listing(mission))
