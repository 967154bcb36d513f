"""Points and polylines in the plane."""

from __future__ import annotations

import math

import numpy as np

from ..chart.frame import Floats


def project(point: Floats, line: Floats) -> tuple[Floats, Floats]:
    """For each segment of a polyline: how far the point is from it, and how far along the line."""
    starts, steps = line[:-1], np.diff(line, axis=0)
    lengths = np.hypot(*steps.T)
    shares = np.clip(((point - starts) * steps).sum(axis=1) / np.maximum(lengths**2, 1e-18), 0, 1)
    gaps = np.hypot(*(starts + shares[:, np.newaxis] * steps - point).T)
    return gaps, np.cumsum(lengths) - (1 - shares) * lengths


def wrapped(angle: Floats | float) -> Floats:
    """The same angle between -pi and pi."""
    return np.remainder(np.add(angle, math.pi), math.tau) - math.pi


def unit(angle: Floats | float) -> Floats:
    return np.stack([np.cos(angle), np.sin(angle)], axis=-1)
