"""`usv-depso plan`."""

import argparse
import json
from pathlib import Path

from .. import formats
from ..display.report import plan_data, summary
from ..errors import InputError
from ..formats import refuse_overwrite
from ..formats.chart_options import ChartOptions
from ..formats.text.atomic import write_atomically
from ..model import Mission, Plan
from ..planner import plan
from ..settings import Settings
from .arguments import PICTURES, options_of
from .console import ProgressBar, warn

SUFFIXES = (*PICTURES, *formats.OUTPUT_SUFFIXES, ".json")


def run(arguments: argparse.Namespace) -> None:
    chart_options, settings = options_of(arguments, ChartOptions), options_of(arguments, Settings)
    mission = chart_options.read_mission(arguments.file)
    inputs = [arguments.file, *(path for path, _ in chart_options.files)]
    for path in arguments.output:
        _check_output(path, mission, inputs)
    warn(mission.warnings)
    with ProgressBar() as progress:
        result = plan(mission, settings, progress=progress)
    warn(result.warnings[len(mission.warnings) :])

    files: dict[Path, Plan] = {}
    notes: list[str] = []
    for path in arguments.output:
        files |= (parts := formats.files_of(result, path))
        notes += _leftovers(path, list(parts))
    for path in files:
        _check_output(path, mission, inputs)
    for path, part in files.items():
        notes += _write(part, path)
    warn(notes)
    if arguments.json:
        print(json.dumps(plan_data(result) | {"warnings": [*result.warnings, *notes]}))
    else:
        print(summary(result) + (f"\n\nWrote {', '.join(map(str, files))}" if files else ""))


def _check_output(path: Path, mission: Mission, inputs: list[str]) -> None:
    refuse_overwrite(path, inputs)
    if path.suffix.lower() not in SUFFIXES:
        raise InputError(f"cannot write {path}: its name must end in one of {' '.join(SUFFIXES)}")
    formats.check_writable(path, mission)


def _leftovers(path: Path, written: list[Path]) -> list[str]:
    """Files of an earlier plan with other sorties, which somebody might load by mistake."""
    others = (
        [formats.numbered(path, 1)]
        if written == [path]
        else [path, formats.numbered(path, len(written) + 1)]
    )
    return [f"{other} is not part of this plan" for other in others if other.exists()]


def _write(part: Plan, path: Path) -> tuple[str, ...]:
    """Returns any warnings."""
    if path.suffix.lower() in PICTURES:
        from ..display import picture  # Matplotlib takes longer to load than most plans take.

        picture.save(picture.plan_figure(part), path)
    elif path.suffix.lower() == ".json":
        write_atomically(path, json.dumps(plan_data(part)).encode())
    else:
        return formats.write_plan(part, path)
    return ()
