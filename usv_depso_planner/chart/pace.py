"""How long a leg takes in a uniform current.

At speed v through a current c, a displacement d takes

    (sqrt((c.d)² + (v² - |c|²) |d|²) - c.d) / (v² - |c|²).

The root is the length of d in a stretched plane, the same both ways. The rest, the drift, adds up
to the same over every route between two points. So the quickest route is the shortest in that
plane, and it turns at the same marks.
"""

import math
from dataclasses import dataclass

import numpy as np

from .frame import Floats


@dataclass(frozen=True)
class Pace:
    speed: float
    current: tuple[float, float] = (0.0, 0.0)

    @property
    def _margin(self) -> float:
        return self.speed**2 - math.hypot(*self.current) ** 2

    @property
    def greatest_stretch(self) -> float:
        """The seconds that a metre along the current measures in the stretched plane."""
        return self.speed / self._margin

    def stretched(self, points: Floats) -> Floats:
        """The points in the plane where distances are seconds, without the drift."""
        across = 1 / math.sqrt(self._margin)
        along = np.divide(self.current, math.hypot(*self.current) or 1)
        extra = (self.greatest_stretch - across) * (points @ along)
        return across * points + extra[..., np.newaxis] * along

    @property
    def quadratic_form(self) -> tuple[float, float, float]:
        """The factors of dx², dx dy and dy² in the square of a stretched length."""
        east, north = self.stretched(np.eye(2))
        return float(east @ east), float(2 * east @ north), float(north @ north)

    def drift(self, displacements: Floats) -> Floats:
        """The seconds that the current adds; negative downstream."""
        return -(displacements @ self.current) / self._margin

    def seconds(self, displacements: Floats) -> Floats:
        return np.linalg.norm(self.stretched(displacements), axis=-1) + self.drift(displacements)
