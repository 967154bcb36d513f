"""Stored progress, for a mission whose stations, lines and area may come one after the other."""

from dataclasses import replace

from ...model import Mission
from ..progress import Progress
from ..replanning.change import Change


def resumed(stored: Progress, present: Progress, mission: Mission) -> Progress:
    """If another part of it has been resumed already, what was done since then stays."""
    old = Change.to(mission, stored).applied(stored)
    if not present.given.shares_a_part_with(stored.given):
        return old
    progress = Change.to(mission, present).applied(present)
    if old.layout and not progress.layout:
        progress = progress.with_lines(old.mission.lines, old.layout)
    old = old.with_lines(progress.mission.lines, progress.layout)
    progress = replace(progress, lines=progress.lines.with_all_of(old.lines))
    if present.mission.stations:
        return progress
    return replace(
        progress,
        mission=replace(progress.mission, stations=old.mission.stations),
        visited=old.visited,
        skipped=old.skipped,
        earlier_visits=old.earlier_visits,
    )
