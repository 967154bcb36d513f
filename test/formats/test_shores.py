"""Seams between polygons of water, shores in pieces, and lines and points as obstacles."""

import json

import numpy as np
import pytest
import shapely
from shapely import LineString, Point, Polygon, box

from usv_depso_planner.chart.water import Water
from usv_depso_planner.errors import InputError
from usv_depso_planner.formats import read_zones


def collection(*shapes, **properties):
    features = [
        {"type": "Feature", "properties": properties, "geometry": shapely.geometry.mapping(shape)}
        for shape in shapes
    ]
    return json.dumps({"type": "FeatureCollection", "features": features})


@pytest.fixture
def chart(save):
    """The water that shapes in metres leave, and the warnings."""

    def chart(*shapes, keep_in=True):
        path = save("a.geojson", collection(*shapes))
        zones, warnings = read_zones(path, keep_in=keep_in, local=True)
        return Water(zones, None).shape, warnings

    return chart


@pytest.mark.parametrize("gap", [1e-3, 0.08, 0.45])
@pytest.mark.parametrize("turn", [0, 37])
def test_four_sheets_become_one_lake_and_its_shore_stays(chart, gap, turn):
    sheets = [box(x, y, x + 100, y + 100) for x in (0, 100 + gap) for y in (0, 100 + gap)]
    lake, *sheets = (
        shapely.affinity.rotate(shape, turn, (0, 0))
        for shape in (box(0, 0, 200 + gap, 200 + gap), *sheets)
    )
    water, (warning,) = chart(*sheets)
    assert water.boundary.hausdorff_distance(lake.boundary) < 1e-3
    assert "gaps of less than 0.5 m" in warning


def test_slivers_along_a_winding_seam_are_water(chart):
    y = np.linspace(0, 300, 150)
    seam = np.column_stack([100 + 20 * np.sin(y / 15), y])
    other = seam + np.random.default_rng(1).uniform(-0.1, 0.1, seam.shape) * [1, 0]
    water, _ = chart(Polygon([(0, 0), *seam, (0, 300)]), Polygon([(200, 0), *other, (200, 300)]))
    assert water.boundary.hausdorff_distance(box(0, 0, 200, 300).boundary) < 0.01


@pytest.mark.parametrize("gap", [0, 0.6, 3])
def test_a_dam_or_a_shared_edge_changes_nothing(chart, gap):
    water, warnings = chart(box(0, 0, 100, 100), box(100 + gap, 20, 200 + gap, 120))
    assert (water.area, warnings) == (pytest.approx(20_000, abs=1e-6), ())


def test_a_thin_pier_within_one_polygon_stays_land_beside_a_seam(chart):
    pier = box(20, 50, 100, 50.2)
    water, _ = chart(box(0, 0, 100, 100) - pier, box(100.1, 0, 200, 100))
    assert water.covers(LineString([(50, 20), (150, 20)]))
    assert water.intersection(pier).area == pytest.approx(0, abs=1e-6)


@pytest.mark.parametrize(("gap_m", "bodies"), [(0.4, 1), (0.7, 2)])
def test_a_seam_is_measured_in_metres_far_north(save, gap_m, bodies):
    gap = gap_m / 38_100
    text = collection(box(20, 70, 20.01, 70.01), box(20.01 + gap, 70, 20.02, 70.01))
    (zone,), warnings = read_zones(save("a.geojson", text), keep_in=True)
    assert shapely.get_num_geometries(shapely.union_all(zone.shape.geoms)) == bodies
    assert ["feature 1 and feature 2 at 70.005" in each for each in warnings] == [True][
        : 2 - bodies
    ]


def test_a_shore_in_pieces_is_a_polygon(chart):
    pieces = [
        [(0, 0), (100, 0)],
        [(100, 100), (100, 0)],
        [(100, 0), (80, 20)],
        [(100, 100.1), (0, 100), (0, 0)],
        [(100, 0), (0, 0)],
        [(40, 40), (60, 40), (60, 60)],
        [(40, 40), (40, 60), (60, 60)],
    ]
    water, warnings = chart(*map(LineString, pieces))
    assert water.area == pytest.approx(9600, abs=6)
    assert warnings[-1].endswith("--avoid takes them as obstacles: feature 3")


def test_an_open_shore_is_no_water(chart):
    with pytest.raises(InputError, match="does not close to a ring can be given with --avoid"):
        chart(LineString([(0, 0), (100, 0), (100, 100), (0, 100), (0, 5)]))


def test_lines_and_points_are_obstacles_beside_polygons(chart):
    water, _ = chart(box(0, 0, 9, 9), LineString([(20, 0), (20, 50)]), Point(40, 0), keep_in=False)
    assert not water.intersects(shapely.MultiPoint([(5, 5), (20, 25), (20, 50), (40, 0)]))
    assert water.covers(shapely.MultiPoint([(20.1, 25), (20, 50.1), (40.1, 0)]))


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("a.csv", "name,lat,lon\nPile,10.5,20.25\n"),
        ("a.txt", "lat lon\n10.5 20.25\n"),
        ("a.gpx", '<gpx><wpt lat="10.5" lon="20.25"/></gpx>'),
        ("a.kml", "<Placemark><Point><coordinates>20.25,10.5</coordinates></Point></Placemark>"),
    ],
)
def test_piles(save, name, text):
    (zone,), (warning,) = read_zones(save(name, text), keep_in=False)
    assert zone.shape.bounds == pytest.approx((20.25, 10.5, 20.25, 10.5), abs=1e-6)
    assert "1 small obstacle" in warning


def test_piles_in_metres_are_not_taken_for_degrees(save):
    (zone,), _ = read_zones(save("a.csv", "x,y\n10,20\n70,5\n"), keep_in=False)
    assert not zone.geographic


def test_stations_and_their_transect_are_no_obstacles_in_their_own_file(save):
    shapes = [Point(0, 0), Point(50, 0), LineString([(0, 0), (50, 0)]), box(20, 5, 30, 9)]
    path = save("a.geojson", collection(*shapes))
    (zone,), _ = read_zones(path, keep_in=False, local=True, stations=path)
    assert zone.shape.equals(shapes[-1])


def test_an_exported_route_is_no_obstacle(save):
    path = save("a.geojson", collection(LineString([(0, 0), (1, 1)]), role="route"))
    with pytest.raises(InputError, match="no polygon"):
        read_zones(path, keep_in=False)
