"""The rings of polygons as arrays."""

import numpy as np
import shapely
from numpy.typing import NDArray


def oriented_rings(shape: shapely.Geometry) -> NDArray[np.object_]:
    """The rings of all polygons, each with the inside on its left."""
    rings, polygon = shapely.get_rings(shapely.get_parts(shape), return_index=True)
    is_shell = np.diff(polygon, prepend=-1) > 0
    return np.where(shapely.is_ccw(rings) == is_shell, rings, shapely.reverse(rings))


def expand(counts: NDArray[np.int_]) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
    """Every pair (k, n) with n below counts[k], as two arrays."""
    owner = np.repeat(np.arange(len(counts)), counts)
    return owner, np.arange(len(owner)) - (np.cumsum(counts) - counts)[owner]
