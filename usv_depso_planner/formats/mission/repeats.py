"""Stations that a file lists more than once, as a table of samples does for each visit."""

from collections import defaultdict

from ...errors import shown
from ..contents import Contents, Place
from ..text.values import is_blank


def merge_repeats(contents: Contents) -> None:
    """Places with the same name and position become one. Unnamed ones all stay."""
    groups: defaultdict[object, list[Place]] = defaultdict(list)
    for index, place in enumerate(contents.places):
        groups[index if is_blank(place.name) else (place.name, place.x, place.y)].append(place)
    contents.places = [_merged(group, contents) for group in groups.values()]


def _merged(group: list[Place], contents: Contents) -> Place:
    first = group[0]
    if len(group) == 1:
        return first
    contents.warn(
        "rows that repeat a name and position are one station",
        f"{first.name} ({len(group):,} times)",
    )
    holds = {place.dwell for place in group if place.dwell is not None}
    if len(holds) > 1:
        contents.warn(
            "of a repeated station's different hold times the longest is used",
            f"{first.name} ({max(holds):g} s)",
        )
    return first._replace(dwell=max(holds, default=None))


def warn_of_repeats(places: list[Place], contents: Contents) -> None:
    """Of the stations that still share either a position or a name."""
    first_at: dict[tuple[float, float], Place] = {}
    positions: defaultdict[str, set[tuple[float, float]]] = defaultdict(set)
    for place in places:
        positions[place.name].add((place.x, place.y))
        first = first_at.setdefault((place.x, place.y), place)
        if first is not place:
            contents.warn(
                "stations repeat an earlier position (duplicates are kept)",
                f"{place.name} ({place.where}) is at {first.name}",
            )
    for name, found in positions.items():
        if len(found) > 1:
            contents.warn(
                "stations at different positions share a name (all are kept)",
                f"{shown(name)} ({len(found):,} times)",
            )
