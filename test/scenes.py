"""Small missions for the tests."""

from pathlib import Path

import numpy as np
import shapely

from usv_depso_planner import Mission, Station, Zone

ROOT = Path(__file__).parent.parent
STATIONS, LAKE = ROOT / "examples/stations.csv", ROOT / "examples/lake.geojson"
SQUARE = [(0, 0), (100, 0), (100, 100), (0, 100)]


def mission(points, *, water=None, avoid=None, dwell=None, **more):
    zones = [Zone(shape, keep_in=shape is water) for shape in (water, avoid) if shape is not None]
    stations = (
        Station(f"#{k}", float(x), float(y), dwell=dwell) for k, (x, y) in enumerate(points)
    )
    return Mission(tuple(stations), zones=tuple(zones), **more)


def random_lake(random, islands=7):
    """About 200 m across, with a ragged shore. Its islands may overlap each other and the shore."""

    def blob(centre, radius, corners):
        angles = (np.arange(corners) + random.uniform(0, 0.8, corners)) * 2 * np.pi / corners
        radii = radius * random.uniform(0.45, 1, corners)
        return shapely.Polygon(
            centre + radii[:, None] * np.column_stack([np.cos(angles), np.sin(angles)])
        )

    land = [blob(random.uniform(-70, 70, 2), random.uniform(4, 25), 6) for _ in range(islands)]
    return blob(np.zeros(2), 130, 22) - shapely.union_all(land)


def afloat(water, count, random, margin=0.0):
    """Random points that can reach each other at `margin` from the shore."""
    body = max(shapely.get_parts(water.buffer(-margin)), key=shapely.area)
    points = random.uniform(body.bounds[:2], body.bounds[2:], (200 * count, 2))
    return points[shapely.contains_xy(body, *points.T)][:count]


def xy(corners):
    return np.array([(corner.x, corner.y) for corner in corners])


def line(corners):
    return shapely.LineString(xy(corners))
