"""Small files of depths, in local metres unless they are told otherwise."""

import json

import numpy as np
import shapely


def ascii_grid(rows, cell=10, corner=(0, 0)):
    """The first row is the northern one. NaN is no data."""
    values = np.nan_to_num(np.array(rows, float), nan=-9999)
    head = (
        f"ncols {values.shape[1]}\nnrows {len(values)}\nxllcorner {corner[0]}\n"
        f"yllcorner {corner[1]}\ncellsize {cell}\nNODATA_value -9999\n"
    )
    return head + "".join(" ".join(f"{value:g}" for value in row) + "\n" for row in values)


def bar_grid():
    """110 m square and 5 m deep, with a bar 1 m deep from the south to y = 70, at x = 50 to 60."""
    rows = np.full((11, 11), 5.0)
    rows[4:, 5] = 1
    return ascii_grid(rows)


def geojson(*features):
    """From pairs of a shape and its properties."""
    members = [
        {"type": "Feature", "properties": properties, "geometry": shapely.geometry.mapping(shape)}
        for shape, properties in features
    ]
    return json.dumps({"type": "FeatureCollection", "features": members})
