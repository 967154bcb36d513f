"""Soundings, contours and bands."""

from math import inf, nan

import numpy as np
import pytest
import shapely
from depth_files import geojson
from pyproj import Transformer
from scipy.interpolate import LinearNDInterpolator, NearestNDInterpolator
from shapely import LineString, Point, box

CORNERS = [(0, 0), (100, 0), (0, 100)]


def table(heading, *cells):
    rows = (f"{x};{y};{cell}" for (x, y), cell in zip(CORNERS, cells, strict=True))
    return "\n".join([f"x;y;{heading}", *rows])


@pytest.mark.parametrize(
    ("heading", "cells", "metres"),
    [
        ("depth_m", (2, 3, 4), 2),
        ("Water Depth (ft)", (10, 20, 30), 3.048),
        ("DEPTHF", (10, 20, 30), 3.048),
        ("Tiefe [cm]", (250, 300, 400), 2.5),
        ("depth_m", ("2,5", 3, 4), 2.5),
        ("depth", ("10 ft", "20 ft", "30'"), 3.048),
        ("depth_m", ("<1", 3, 4), 0),
        ("DEPTH;DEPTH_M", ("10;3", "20;6", "30;9"), 3),
        ("secchi_depth_m;depth_ft", ("9;10", "9;20", "9;30"), 3.048),
        ("depth;units", ("10;feet", "20;feet", "30;feet"), 3.048),
        ("elevation_m", (-2, -3, -4), 2),
    ],
)
def test_headings_and_cells_give_the_unit_and_the_direction(depths, heading, cells, metres):
    read = depths("bed.csv", table(heading, *cells))
    assert (read.at((10, 10)), read.warnings) == ([metres], "")


def test_what_is_assumed_is_said(depths):
    read = depths("bed.xyz", "0 0 -2\n100 0 -3\n0 100 -4\n")
    assert read.at((10, 10), (90, 90)) == [2, nan]
    assert "metres are assumed" in read.warnings
    assert "negative values are assumed to be under water" in read.warnings


def test_a_column_that_no_rule_knows_is_asked_for(depths, refused):
    text = table("lot_ft", 10, 20, 30)
    assert "(it has 'lot_ft'); name it with --columns depth=HEADING" in refused("bed.csv", text)
    assert depths("bed.csv", text, columns="depth=lot_ft").at((10, 10)) == [3.048]
    assert depths("bed.csv", text, columns="depth=3").at((10, 10)) == [3.048]
    assert "may all hold depths" in refused("bed.csv", table("depth1;depth2", "1;2", "1;2", "1;2"))
    assert "line 3: the depth 'deep'" in refused("bed.csv", table("depth", 1, "deep", 2))
    assert "cover no area" in refused("bed.csv", "x,y,depth\n0,0,1\n5,5,1\n9,9,1")


def test_the_columns_of_the_stations_do_not_bind_the_soundings(depths):
    text = table("depth_m", 2, 3, 4)
    assert depths("bed.csv", text, columns="name=Site,x=Across,y=Along").at((10, 10)) == [2]


def test_soundings_in_a_utm_zone_with_a_placeholder(depths):
    rows = [f"{499_000 + x},{4_983_000 + y},15T,3" for x, y in CORNERS]
    read = depths("bed.csv", "\n".join(["E,N,zone,depth_m", *rows, "0,0,15T,3"]), local=False)
    to_degrees = Transformer.from_crs("EPSG:32615", "EPSG:4326", always_xy=True)
    assert read.at(to_degrees.transform(499_010, 4_983_010)) == [3]
    assert "line 5" in read.warnings


def test_a_sounding_without_a_depth_is_left_out_by_name(depths):
    read = depths("bed.csv", table("depth_m", 2, 3, 4) + "\n10;10;NA\n20;20;-9999")
    assert read.at((10, 10)) == [2]
    assert "left out, for no depth: line 5, line 6" in read.warnings


@pytest.mark.parametrize("seed", range(3))
def test_between_soundings_it_is_never_deeper_than_any_interpolation(depths, seed):
    random = np.random.default_rng(seed)
    points, values = random.uniform(0, 500, (200, 2)).round(2), random.uniform(1, 9, 200).round(2)
    rows = (f"{x},{y},{value}" for (x, y), value in zip(points, values, strict=True))
    found = depths("bed.csv", "\n".join(["x,y,depth_m", *rows])).depths
    probes = random.uniform(50, 450, (3000, 2))
    probes = probes[~np.isnan(found.at(probes))]
    here = found.at(probes)
    assert len(probes) > 2900
    assert (here <= LinearNDInterpolator(points, values)(probes) + 1e-9).all()
    assert (here <= NearestNDInterpolator(points, values)(probes)).all()
    assert (shapely.contains_xy(found.at_least(3), *probes.T) == (here >= 3)).all()
    assert (here >= 3).any()


def test_a_gap_in_the_soundings_is_no_data(depths):
    spots = [(x + far, y) for far in (0, 300) for x in range(0, 50, 10) for y in range(0, 50, 10)]
    read = depths("bed.geojson", geojson(*((Point(x, y, -4), {}) for x, y in spots)))
    assert read.at((15, 15), (170, 15), (315, 15)) == [4, nan, 4]


def square(x, size):
    return box(x - size, -size, x + size, size)


# The shore and two contours. Between those, an islet on a shoal; within them, a hole and a shoal.
LAKE = [
    (square(0, 500), 0),
    (square(0, 450), 2),
    (square(0, 200), 4),
    (square(300, 50), 2),
    (square(300, 10), 0),
    (square(-100, 30), 6),
    (square(100, 30), 4),
]
PROBES = {-600: nan, -480: 0, -300: 2, 0: 4, -100: 6, 100: 2, 330: 0, 300: -inf}


def sides(polygon):
    corners = polygon.exterior.coords
    return [LineString(corners[k : k + 2]) for k in range(4)]


@pytest.mark.parametrize(
    "drawn",
    [
        lambda polygon: [polygon],
        lambda polygon: [LineString(polygon.exterior)],
        sides,
        lambda polygon: [
            shapely.affinity.scale(s, *[1 - 1 / s.length] * 2) for s in sides(polygon)
        ],
    ],
    ids=["nested polygons", "closed lines", "pieces", "pieces with gaps"],
)
def test_between_contours_the_shallower_counts_and_inner_ones_may_be_shoals(depths, drawn):
    features = [(part, {"depth_m": depth}) for shape, depth in LAKE for part in drawn(shape)]
    read = depths("bed.geojson", geojson(*features))
    assert read.at(*((x, 0) for x in PROBES)) == list(PROBES.values())


def test_contours_that_end_at_the_edge_of_the_map(depths):
    lines = [
        (LineString([(0, y), (250, y + 20), (500, y)]), {"ELEV": -y / 50}) for y in (0, 100, 200)
    ]
    read = depths("bed.geojson", geojson(*lines))
    assert read.at((250, 10), (250, 70), (250, 170), (250, 300)) == [-inf, 0, 2, nan]


def test_the_land_between_two_lakes_is_not_between_their_contours(depths):
    rings = [(square(0, 50), 1), (square(0, 20), 3), (square(200, 50), 2), (square(200, 20), 4)]
    read = depths("bed.geojson", geojson(*((shape, {"depth_m": depth}) for shape, depth in rings)))
    assert read.at((30, 0), (100, 0), (230, 0), (200, 0)) == [1, nan, 2, 4]


def test_contours_of_one_depth_are_refused(refused):
    line = LineString(square(0, 50).exterior)
    assert "deep side cannot be told" in refused("bed.geojson", geojson((line, {"depth": 3})))


@pytest.mark.parametrize(
    "properties",
    [
        lambda low, high: {"depth_m": low},
        lambda low, high: {"DRVAL1": low, "DRVAL2": high},
        lambda low, high: {"depth_max": high, "depth_min": low},
        lambda low, high: {"ELEV_MIN": -high, "ELEV_MAX": -low},
        lambda low, high: {"MaxDepth": high},
        lambda low, high: {"depth": f"{low}-{high} m"},
        lambda low, high: {"name": f"{low} to {high} m"},
    ],
)
def test_a_band_has_its_shallower_limit(depths, properties):
    shapes = (
        square(0, 90) - square(0, 60),
        square(0, 60) - square(0, 30),
        square(0, 30) - square(0, 5),
    )
    bands = [(shape, properties(2 * k, 2 * k + 2)) for k, shape in enumerate(shapes)]
    read = depths("bed.geojson", geojson(*bands))
    assert read.at((75, 0), (45, 0), (15, 0), (0, 0)) == [0, 2, 4, nan]


def test_spot_depths_and_polygons_without_a_depth_only_take_water_away(depths):
    spots = (Point(20, 0), {"depth_m": 1}), (Point(-20, 0), {"depth_m": 9}), (square(70, 5), {})
    read = depths("bed.geojson", geojson((square(0, 90), {"depth_m": 5}), *spots))
    assert read.at((22, 0), (-20, 0), (70, 0), (40, 0)) == [1, 5, -inf, 5]
    assert "polygons without a depth count as land: feature 4" in read.warnings


def test_a_hairline_between_bands_is_no_wall(depths):
    bands = (box(0, 0, 50, 50), {"depth_m": 3}), (box(50.02, 0, 100, 50), {"depth_m": 4})
    deep = depths("bed.geojson", geojson(*bands)).depths.at_least(2)
    assert deep.covers(LineString([(10, 25), (90, 25)]))


def test_the_height_of_a_lake_is_not_taken_for_its_depth(depths, refused):
    lakes = geojson(*((shapely.force_3d(box(x, 0, x + 50, 50), 8 + x / 100), {}) for x in (0, 100)))
    assert "give a shoreline with --water" in refused("lakes.json", lakes)
    assert depths("lakes.json", lakes, depth_positive="down").at((9, 9), (109, 9)) == [8, 9]
