"""The files that `-o` asks for. All are checked before any is written."""

import json
import os
from dataclasses import dataclass, replace
from pathlib import Path

from .. import formats
from ..chart.fence import Fence
from ..chart.pace import Pace
from ..display.report import plan_data
from ..errors import InputError
from ..formats.autopilots.options import AutopilotOptions
from ..formats.text.atomic import write_atomically
from ..model import Mission, Plan
from .arguments import PICTURES

SUFFIXES = (*PICTURES, *formats.OUTPUT_SUFFIXES, ".json")


@dataclass(frozen=True)
class Outputs:
    paths: list[Path]
    inputs: list[str]
    options: AutopilotOptions
    pace: Pace | None
    """None leaves the speed to the autopilot."""

    def check(self, mission: Mission) -> None:
        """Raise InputError for what can be known before planning."""
        if self.options.given and not any(map(_is_for_autopilot, self.paths)):
            raise InputError(f"--{self.options.given[0]} needs -o with a .plan or .waypoints file")
        self._checked(self.paths, mission)

    def write(self, plan: Plan, fences: list[Fence]) -> tuple[list[Path], list[str]]:
        """With a fence for each sortie, or none. Returns the files and any warnings."""
        files: dict[Path, Plan] = {}
        warnings: list[str] = []
        for path in self.paths:
            files |= (parts := _parts(plan, path, fences))
            warnings += self._leftovers(path, list(parts))
        written = self._checked(list(files), plan.mission)
        for path, part in files.items():
            warnings += self._write(part, path)
        return written, warnings

    def _checked(self, paths: list[Path], mission: Mission) -> list[Path]:
        """These files and the fence files that go with them."""
        beside = _fence_files(paths) if self.options.fence else []
        for path in paths + beside:
            formats.refuse_overwrite(path, self.inputs)
            if path.suffix.lower() not in SUFFIXES:
                raise InputError(
                    f"cannot write {path}: its name must end in one of {' '.join(SUFFIXES)}"
                )
            formats.check_writable(path, mission)
        for path in beside:
            if os.path.realpath(path) in map(os.path.realpath, paths):
                raise InputError(f"{path} would be both a route and a fence; choose another name")
        return paths + beside

    def _leftovers(self, path: Path, parts: list[Path]) -> list[str]:
        """Files of an earlier plan with other sorties or a fence, which might get loaded."""
        others = (
            [formats.numbered(path, 1)]
            if parts == [path]
            else [path, formats.numbered(path, len(parts) + 1)]
        )
        others += _fence_files(others if self.options.fence else others + parts)
        return [f"{other} is not part of this plan" for other in others if other.exists()]

    def _write(self, part: Plan, path: Path) -> tuple[str, ...]:
        """Returns any warnings."""
        if path.suffix.lower() in PICTURES:
            from ..display import picture  # Matplotlib takes longer to load than most plans take.

            picture.save(picture.plan_figure(part), path)
        elif path.suffix.lower() == ".json":
            write_atomically(path, json.dumps(plan_data(part)).encode())
        else:
            return formats.write_plan(part, path, self.options, self.pace)
        return ()


def _is_for_autopilot(path: Path) -> bool:
    return path.suffix.lower() in formats.AUTOPILOT_SUFFIXES


def _fence_files(paths: list[Path]) -> list[Path]:
    return [file for path in paths if (file := formats.fence_file(path))]


def _parts(plan: Plan, path: Path, fences: list[Fence]) -> dict[Path, Plan]:
    """What to write where. A sortie's fence lies within the mission's own, and replaces them."""
    parts = formats.files_of(plan, path)
    if not (fences and _is_for_autopilot(path)):
        return parts
    return {
        file: replace(part, mission=replace(part.mission, fences=fence.zones))
        for (file, part), fence in zip(parts.items(), fences, strict=True)
    }
