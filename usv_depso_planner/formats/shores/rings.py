"""Rings from lines that are drawn in pieces, and islands from rings within rings."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np
import shapely
from numpy.typing import NDArray

from ...chart.frame import Floats
from ..contents import Outline
from .shapes import polygons_of

_End = tuple[float, ...]
_Step = tuple[int, bool]
"""The number of a piece, and whether it is followed from its start."""


def is_closed(points: Floats) -> bool:
    return len(points) > 3 and bool((points[0] == points[-1]).all())


def join(lines: Sequence[Outline], gap: float = 0.0) -> tuple[list[Outline], list[Outline]]:
    """The rings that lines form, and the lines in no ring. Ends within `gap` count as one."""
    rings = [line for line in lines if is_closed(line.rings[0])]
    unclosed = [line for line in lines if len(line.rings[0]) and not is_closed(line.rings[0])]
    pieces = list({_either_way(line.rings[0]): line for line in unclosed}.values())
    loose = dict(enumerate(pieces))
    for steps in _loops(_ends(pieces, gap)):
        points = np.concatenate([pieces[n].rings[0][:: 1 if ahead else -1] for n, ahead in steps])
        points = points[(points != np.roll(points, 1, axis=0)).any(axis=1)]
        if len(points) > 2:
            first, *_ = (loose.pop(number) for number, _ in sorted(steps))
            rings.append(first._replace(rings=[np.vstack([points, points[:1]])]))
    return rings, list(loose.values())


def _either_way(points: Floats) -> bytes:
    return min(points.tobytes(), points[::-1].tobytes())


def _ends(pieces: Sequence[Outline], gap: float) -> list[tuple[_End, _End]]:
    """The ends of each piece. Two loose ends that are each other's nearest become one."""
    ends = np.array([piece.rings[0][[0, -1]] for piece in pieces]).reshape(-1, 2)
    if gap and len(ends):
        _, first, count = np.unique(ends, axis=0, return_index=True, return_counts=True)
        if len(loose := first[count == 1]) > 1:
            points = shapely.points(ends[loose])
            near = shapely.STRtree(points).query_nearest(
                points, max_distance=gap, exclusive=True, all_matches=False
            )
            nearest = dict(near.T.tolist())
            for one, other in nearest.items():
                if one < other and nearest.get(other) == one:
                    ends[loose[other]] = ends[loose[one]]
    return [(tuple(start), tuple(end)) for start, end in ends.reshape(-1, 2, 2).tolist()]


def _loops(ends: list[tuple[_End, _End]]) -> list[list[_Step]]:
    """Walk along unused pieces. Coming back onto the path closes a loop; a dead end is undone."""
    leaving: defaultdict[_End, list[_Step]] = defaultdict(list)
    for number, (start, end) in enumerate(ends):
        leaving[start].append((number, True))
        leaving[end].append((number, False))
    used: set[int] = set()
    loops = []
    for origin in list(leaving):
        path: list[_Step] = []
        visited = {origin: 0}
        while visited:
            if not (ways := leaving[next(reversed(visited))]):
                visited.popitem()
                del path[-1:]
                continue
            number, ahead = step = ways.pop()
            if number in used:
                continue
            used.add(number)
            path.append(step)
            back = visited.setdefault(ends[number][ahead], len(path))
            if back < len(path):
                loops.append(path[back:])
                del path[back:]
                while len(visited) > back + 1:
                    visited.popitem()
    return loops


def nested(rings: Sequence[Outline], inner: Sequence[bool] | None = None) -> list[Outline]:
    """Make a ring within another ring its hole: an island, where both are shorelines.

    Rings that are known to be `inner` are holes even if they cross the ring around them.
    """
    if len(rings) < 2:
        return list(rings)
    areas = shapely.make_valid(polygons_of(rings))
    tree = shapely.STRtree(areas)

    def larger_first(predicate: str) -> NDArray[np.intp]:
        pairs = tree.query(areas, predicate=predicate)
        large, small = shapely.area(areas)[pairs]
        return np.asarray(pairs[:, small < large * (1 - 1e-9)])

    pairs = larger_first("contains")
    is_hole = np.bincount(pairs[1], minlength=len(rings)) % 2 == 1
    if inner is not None:
        is_hole |= inner
        pairs = np.hstack([pairs, larger_first("overlaps")])
    shells = {n: [ring.rings[0]] for n, ring in enumerate(rings) if not is_hole[n]}
    around = {
        hole: shell
        for shell, hole in pairs[:, np.argsort(-shapely.area(areas)[pairs[0]])].T.tolist()
        if is_hole[hole] and shell in shells
    }
    for hole, shell in sorted(around.items()):
        shells[shell].append(rings[hole].rings[0])
    return [rings[number]._replace(rings=each) for number, each in shells.items()]
