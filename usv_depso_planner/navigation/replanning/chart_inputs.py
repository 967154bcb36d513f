"""The chart's two parts: files about the datum, and a map in the odometry's frame."""

from collections.abc import Callable
from dataclasses import replace
from functools import cache

from shapely.affinity import translate

from ...model import Zone
from .remainder import ChartSource

MapSource = Callable[[], Zone]
MAP_STEP_M = 1.0
"""The map is placed anew when it is this far off at the boat."""


class ChartInputs:
    """Each change gives a new ChartSource. Its zones are worked out by the job that needs them."""

    def __init__(self) -> None:
        self.files: ChartSource = lambda local: ((), ())
        self._map: MapSource | None = None
        self._is_live = False
        self._moves_before_map = self._shift = self._moves = self._placement = 0j

    @property
    def has_map(self) -> bool:
        return self._map is not None

    def with_files(self, files: ChartSource) -> ChartSource:
        self.files = files
        return self._source()

    def with_map(
        self, zone: MapSource, origin_moves: complex | None, *, is_live: bool
    ) -> ChartSource:
        """A live map is placed by a transform, which follows the origin by itself."""
        self._map, self._is_live = cache(zone), is_live
        if origin_moves is not None:
            self._moves_before_map = self._moves = origin_moves
        return self._source()

    def moved(self, shift: complex, origin_moves: complex) -> ChartSource | None:
        """A map follows the frame's slow drift, but stays where it was when the origin jumps."""
        self._shift, self._moves = shift, origin_moves
        is_off = self._map and abs(self._right_placement() - self._placement) > MAP_STEP_M
        return self._source() if is_off else None

    def placed(self, zone: Zone) -> Zone:
        """A part of the map, where the newest ChartSource has it."""
        return _moved(zone, self._placement)

    def _right_placement(self) -> complex:
        return (0j if self._is_live else self._moves - self._moves_before_map) - self._shift

    def _source(self) -> ChartSource:
        files, cells = self.files, self._map
        by = self._placement = self._right_placement()

        @cache
        def zones(local: bool) -> tuple[tuple[Zone, ...], tuple[str, ...]]:
            read, warnings = files(local)
            return ((*read, _moved(cells(), by)) if cells else read), warnings

        return zones


def _moved(zone: Zone, by: complex) -> Zone:
    return replace(zone, shape=translate(zone.shape, by.real, by.imag)) if by else zone
