"""Latitude and longitude, against pyproj's geodesics and projections."""

import json

import numpy as np
import pytest
import shapely
from pyproj import Geod, Proj
from shapely import box

from usv_depso_planner import InputError, NoRouteError, Settings, Zone, plan, read_mission
from usv_depso_planner.chart.frame import to_degrees, to_metres
from usv_depso_planner.chart.zone_shapes import in_metres
from usv_depso_planner.model import LatLon


@pytest.fixture
def read(tmp_path):
    def read(lat_lon, water=None, **options):
        stations, lake = tmp_path / "stations.csv", tmp_path / "lake.geojson"
        stations.write_text("lat,lon\n" + "".join(f"{lat},{lon}\n" for lat, lon in lat_lon))
        if water is not None:
            lake.write_text(json.dumps(shapely.geometry.mapping(water)))
        return read_mission(stations, water=None if water is None else lake, **options)

    return read


def lon_lat(result):
    return np.array([(corner.lon, corner.lat) for corner in result.route])


@pytest.mark.parametrize("datum", [LatLon(0, 0), LatLon(62, 28), LatLon(-16.5, 179.99)])
def test_the_frame_is_azimuthal_equidistant_and_goes_back(datum):
    xy = np.random.default_rng(0).uniform(-2e5, 2e5, (50, 2))
    projection = Proj(proj="aeqd", lat_0=datum.lat, lon_0=datum.lon, ellps="WGS84")
    assert np.transpose(projection(*to_degrees(datum, xy).T)) == pytest.approx(xy, abs=1e-4)
    assert to_metres(datum, to_degrees(datum, xy)) == pytest.approx(xy, abs=1e-6)


def test_lengths_agree_with_geodesics_over_250_km(read):
    result = plan(read(np.random.default_rng(0).uniform((61, 26), (63, 30), (30, 2))))
    assert result.length_m == pytest.approx(
        Geod(ellps="WGS84").line_length(*lon_lat(result).T), rel=5e-4
    )


def test_water_that_is_split_at_the_180th_meridian_is_one(read):
    halves = shapely.MultiPolygon([box(179.99, -17, 180, -16.99), box(-180, -17, -179.99, -16.99)])
    result = plan(read([(-16.995, 179.995), (-16.995, -179.995)], halves))
    assert result.length_m == pytest.approx(2 * 1065, rel=1e-3)


@pytest.mark.parametrize("side", [1, -1])
def test_long_legs_are_safe_whether_straight_in_metres_or_in_degrees(read, side):
    water = box(27, 60.9, 28, 61.1) - box(27.1, 61, 27.9, 61 + side * 0.09)
    result = plan(read([(61.00001, 27.05), (61.00001, 27.95)], water), Settings(clearance=5))
    projection = Proj(proj="aeqd", lat_0=61.00001, lon_0=27.05, ellps="WGS84")

    def in_metres(shape):
        return shapely.transform(shape, lambda points: np.transpose(projection(*points.T)))

    route = shapely.LineString(lon_lat(result))
    for sailed in (route, route.segmentize(1e-3)):
        for shore in (water, water.segmentize(1e-3)):
            assert in_metres(sailed).distance(in_metres(shore).boundary) >= 5


@pytest.mark.parametrize("keep_in", [True, False])
@pytest.mark.parametrize("lat", [-61, 0, 61])
@pytest.mark.parametrize("gap", [1e-2, 1e-5])
def test_the_water_is_what_both_readings_of_its_long_edges_leave(keep_in, lat, gap):
    """Across the narrow gap, the two readings cross."""
    shape = box(27, lat - 0.1, 28, lat + 0.1) - box(27.4, lat - 0.1 + gap, 27.6, lat + 0.1 - gap)
    projection = Proj(proj="aeqd", lat_0=lat, lon_0=27.3, ellps="WGS84")
    rings = shapely.polygons([shape.exterior, *shape.interiors])
    one, other = (
        shapely.difference(*shapely.transform(each, lambda xy: np.transpose(projection(*xy.T))))
        for each in (rings, shapely.segmentize(rings, 1e-3))
    )
    found = in_metres(Zone(shape, keep_in=keep_in, geographic=True), LatLon(lat, 27.3), 0.02)
    assert found.is_valid
    if keep_in:
        assert all(each.buffer(0.02).covers(found) for each in (one, other))
    else:
        assert found.buffer(0.02).covers(one | other)
    assert found.area == pytest.approx(one.area, rel=0.01)


def test_the_error_says_when_latitude_and_longitude_are_exchanged(read):
    with pytest.raises(NoRouteError, match="latitude and longitude exchanged"):
        plan(read([(1.85, 45.8), (1.86, 45.81)], box(1.8, 45.7, 1.9, 45.9)))


def test_a_stray_first_station_does_not_take_the_frame_with_it(read):
    stations = [(5.8, 1.85), (45.8, 1.85), (45.81, 1.85)]
    result = plan(read(stations, box(1.8, 45.7, 1.9, 45.9)), Settings(skip_unreachable=True))
    assert result.length_m == pytest.approx(2 * 1111.5, rel=1e-4)
    assert "km from the water" in result.skipped[0].reason


def test_stations_too_far_apart_are_refused(read):
    with pytest.raises(InputError, match="the limit is 1,000 km"):
        plan(read([(40, 0), (50, 0)]))


def test_a_given_datum_is_the_origin(read):
    (station,) = read([(45.001, 7)], datum=(45, 7)).stations
    assert (station.x, station.y) == pytest.approx((0, 111.13), abs=0.01)
