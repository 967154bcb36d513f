"""Where x = y = 0 lies on the Earth."""

from dataclasses import dataclass

from ...chart.frame import to_degrees, to_metres
from ...model import LatLon

GUESS_KEPT_M = 100_000.0


@dataclass(frozen=True)
class Datums:
    """The candidates, best first."""

    configured: LatLon | None = None
    paired: LatLon | None = None
    guessed: LatLon | None = None

    @property
    def best(self) -> LatLon | None:
        return self.configured or self.paired or self.guessed

    @property
    def source(self) -> str | None:
        if self.configured or self.paired:
            return "parameter" if self.configured else "fix and odometry"
        return "mission" if self.guessed else None

    def with_guess(self, datum: LatLon | None) -> "Datums":
        """Take a mission's datum, but keep the frame still while that is near the last guess."""
        if datum and self.guessed and abs(point_of(self.guessed, datum)) < GUESS_KEPT_M:
            return self
        return Datums(self.configured, self.paired, datum)


def point_of(datum: LatLon, place: LatLon) -> complex:
    return complex(*to_metres(datum, (place.lon, place.lat))[0])


def place_of(datum: LatLon, point: complex) -> LatLon:
    lon, lat = to_degrees(datum, (point.real, point.imag))[0].tolist()
    return LatLon(lat, lon)


def datum_that_puts(place: LatLon, point: complex) -> LatLon:
    """The datum in whose frame `place` lies at `point`. The loop allows for the two norths."""
    way = -point
    for _ in range(8):
        datum = place_of(place, way)
        if abs(error := point_of(datum, place) - point) < 1e-6:
            break
        way += error
    return datum
