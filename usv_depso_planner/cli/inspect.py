"""`usv-depso inspect`."""

import argparse
import json

from ..display.inspection import overview_data, overview_text
from ..formats.chart_options import ChartOptions
from ..formats.depth.options import DepthOptions
from ..formats.overview import overview_of
from .arguments import options_of
from .console import warn


def run(arguments: argparse.Namespace) -> None:
    options = options_of(arguments, ChartOptions), options_of(arguments, DepthOptions)
    overview = overview_of(arguments.file, *options)
    warn(overview.warnings)
    print(json.dumps(overview_data(overview)) if arguments.json else overview_text(overview))
