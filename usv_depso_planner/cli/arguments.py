"""The command line. Its options come from the definitions that the node's parameters share."""

import argparse
import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NoReturn, TypeVar

from .. import __version__
from ..errors import InputError
from ..formats.autopilots.options import AutopilotOptions
from ..formats.chart_options import ChartOptions
from ..formats.depth.options import DepthOptions
from ..limits import MAX_STATIONS_WITH_CHART
from ..settings import Option, Options, Settings, option

Group = TypeVar("Group", bound=Options)
PICTURES = (".png", ".svg", ".pdf")
_WORK = ("lines", "survey")
_CHART = tuple(name for name, _, _ in ChartOptions.described() if name not in _WORK)


@dataclass(frozen=True, kw_only=True)
class DesignOptions(Options):
    """How `stations` lays them out."""

    count: int = option(None, "integer", "how many", "N", low=1, high=MAX_STATIONS_WITH_CHART)
    design: str = option(
        "balanced", "text", "how to spread them", "D", choices=("balanced", "grid")
    )
    seed: int = option(0, "integer", "seed of the design", "N", low=0, high=2**63 - 1)


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message} (see {self.prog} --help)")


class _Once(argparse.Action):
    """For a chart file, where dropping the first of two would drop its shore."""

    def __call__(self, parser: Any, namespace: Any, values: Any, flag: str | None = None) -> None:
        if hasattr(namespace, self.dest):
            shapes = "lines" if self.dest == "lines" else "polygons"
            parser.error(f"{flag} can only be given once; put all its {shapes} in one file")
        setattr(namespace, self.dest, values)


def parse(argv: Sequence[str]) -> argparse.Namespace:
    parser = _Parser(
        prog="usv-depso",
        description="Plan the shortest safe route through a boat's sampling stations.",
        epilog="Exit status: 0 planned, 2 bad input, 3 no route meets the constraints.",
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=f"%(prog)s {__version__}")
    commands = parser.add_subparsers(dest="command", metavar="COMMAND", required=True)

    def command(name: str, purpose: str) -> argparse.ArgumentParser:
        return commands.add_parser(name, help=purpose, description=purpose, allow_abbrev=False)

    plan = command("plan", "plan a route through stations, along lines or over an area")
    inspect = command("inspect", "show what is read from a file, without planning")
    for each in (plan, inspect):
        each.add_argument(
            "file",
            nargs="?" if each is plan else None,
            metavar="FILE",
            help="stations: a table, a GIS file or a mission; FILE:LAYER picks a layer or a sheet",
        )
        each.add_argument("--json", action="store_true", help="print JSON instead of a summary")
    plan.add_argument(
        "-o",
        "--output",
        type=Path,
        action="append",
        default=[],
        metavar="OUT",
        help="write .png .svg .pdf .plan .waypoints .gpx .kml .geojson .csv or .json; repeatable",
    )
    _add_options(plan.add_argument_group("lines and surveys"), ChartOptions, only=_WORK)
    _add_options(plan.add_argument_group("chart and coordinates"), ChartOptions, only=_CHART)
    _add_options(plan.add_argument_group("depths"), DepthOptions)
    _add_options(plan.add_argument_group("route, search and boat"), Settings)
    _add_options(plan.add_argument_group("for .plan and .waypoints"), AutopilotOptions)
    _add_options(inspect, ChartOptions, only=("crs", "columns", "datum", "home"))
    _add_options(inspect, DepthOptions, only=("depth_unit", "depth_positive"))

    _add_stations(command("stations", "lay out stations in the navigable water of an area"))

    demo = command("demo", "start the real node and drive it over ROS with an example lake")
    demo.add_argument("--sail", action="store_true", help="also sail the route in the simulator")
    demo.add_argument(
        "-o", "--output", type=Path, default="demo.png", metavar="OUT", help="default: demo.png"
    )

    command("compile", "compile the planner now, so that it never has to on the water")

    reproduce = command("reproduce", "run the experiments of the DePSO paper")
    reproduce.add_argument("--quick", action="store_true", help="fewer and shorter runs")
    reproduce.add_argument(
        "-o",
        "--output",
        type=Path,
        default="reproduction",
        metavar="FOLDER",
        help="for the tables and figures; default: reproduction",
    )
    return parser.parse_args(_with_negative_pairs_attached(argv))


def options_of(arguments: argparse.Namespace, group: type[Group]) -> Group:
    given = vars(arguments)
    return group(**{name: given[name] for name, _, _ in group.described() if name in given})


def input_files(chart: ChartOptions, depths: DepthOptions, *others: str | None) -> list[str]:
    files = *others, chart.lines, chart.survey, *(path for path, _ in chart.files), depths.depth
    return [file for file in files if file]


def check_depth_options(arguments: argparse.Namespace) -> None:
    """Half of them would let the user believe that the route keeps off the shallows."""
    if "depth" in arguments and "draft" not in arguments:
        raise InputError("--depth needs --draft M, the least depth that the boat needs")
    for name in ("draft", "water_level", *(name for name, _, _ in DepthOptions.described())):
        if name in arguments and "depth" not in arguments:
            raise InputError(f"{flag_of(name)} needs --depth FILE")


def flag_of(name: str) -> str:
    return f"--{name.replace('_', '-')}"


def _add_stations(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "area", metavar="AREA", help="file of the area; also the water, unless --water is given"
    )
    parser.add_argument(
        "-o",
        "--output",
        type=Path,
        action="append",
        required=True,
        metavar="OUT",
        help="write .csv .geojson .gpx .kml .png .svg or .pdf; repeatable",
    )
    _add_options(parser, DesignOptions, required=("count",))
    chart, depths = map(parser.add_argument_group, ("chart and coordinates", "depths"))
    _add_options(chart, ChartOptions, only=_CHART)
    _add_options(chart, Settings, only=("clearance", "stand_off", "snap"))
    _add_options(depths, DepthOptions)
    _add_options(depths, Settings, only=("draft", "water_level"))


def _add_options(
    parser: Any, group: type[Options], only: Sequence[str] = (), required: Sequence[str] = ()
) -> None:
    for name, described, default in group.described():
        if name in (only or [name]):
            details = _details(described, default) | {"required": name in required}
            parser.add_argument(flag_of(name), default=argparse.SUPPRESS, **details)


def _details(option: Option, default: Any) -> dict[str, Any]:
    if option.kind == "flag":
        return {"action": "store_true", "help": option.help}
    notes = [option.help, ", ".join(option.choices)] if option.choices else [option.help]
    if option.kind == "texts":
        return {"action": "append", "metavar": option.metavar, "help": f"{option.help}; repeatable"}
    if default is not None and option.kind != "pair":
        notes.append(f"default: {default:g}" if option.kind == "number" else f"default: {default}")
    convert = {"integer": _number, "number": _number, "pair": _pair}.get(option.kind, str)
    action = _Once if option.metavar == "FILE" else "store"
    return {"action": action, "type": convert, "metavar": option.metavar, "help": "; ".join(notes)}


def _number(text: str) -> float | str:
    """Text that is no number stays text, for the setting's own check to refuse."""
    for kind in (int, float):
        try:
            return kind(text)
        except ValueError:
            pass
    return text


def _pair(text: str) -> list[float | str]:
    return [_number(part) for part in text.split(",")]


def _with_negative_pairs_attached(argv: Sequence[str]) -> list[str]:
    """argparse would take the value in `--current -0.3,0` for an option."""
    words: list[str] = []
    for word in argv:
        if words and words[-1].startswith("--") and re.match(r"-[\d.]+,", word):
            words[-1] += f"={word}"
        else:
            words.append(word)
    return words
