"""OpenStreetMap XML and Overpass JSON, in each of the ways that they give shapes."""

import json

import pytest
import shapely
from shapely import Point, box

from usv_depso_planner.errors import InputError
from usv_depso_planner.formats import read_mission, read_zones

WATER = {"natural": "water"}
COAST = {"natural": "coastline"}
SOUTH, NORTH = [(0, 0), (9, 0), (9, 9)], [(0, 0), (0, 9), (9, 9)]


def ring(*bounds):
    return list(box(*bounds).exterior.coords)


def position(point):
    return point and {"lon": point[0], "lat": point[1]}


class Extract:
    """Elements to write as XML, or as JSON with node numbers or with geometry."""

    def __init__(self, form, save):
        self.form, self.save, self.elements, self.nodes = form, save, [], {}

    def add(self, kind, tags, **rest):
        self.elements.append({"type": kind, "id": len(self.elements) + 1, "tags": tags, **rest})
        return self.elements[-1]

    def node(self, point, tags):
        self.nodes[point] = self.add("node", tags, **position(point))["id"]

    def way(self, points, tags=None):
        if self.form == "geom":
            nodes = [self.nodes.get(point, 0) for point in points]
            return self.add("way", tags or {}, nodes=nodes, geometry=[*map(position, points)])
        for point in {*points} - {*self.nodes, None}:
            self.node(point, {})
        return self.add("way", tags or {}, nodes=[self.nodes.get(point, 0) for point in points])

    def area(self, tags, **roles):
        ways = [(role, self.way(points)) for role, lines in roles.items() for points in lines]
        members = [{**way, "ref": way["id"], "role": role} for role, way in ways]
        self.add("relation", {"type": "multipolygon", **tags}, members=members)

    def path(self):
        if self.form != "xml":
            return self.save("a.json", json.dumps({"elements": self.elements}))
        return self.save("a.osm", f"<osm>{''.join(map(as_xml, self.elements))}</osm>")

    def allowed(self, keep_in=True, layer=""):
        zones, self.warnings = read_zones(f"{self.path()}{layer}", keep_in=keep_in)
        water = box(-90, -80, 90, 80)
        for zone in zones:
            shape = shapely.union_all(zone.shape.geoms)
            water = water & shape if zone.keep_in else water - shape
        return water


def as_xml(element):
    own = " ".join(f'{key}="{element[key]}"' for key in ("id", "lat", "lon") if key in element)
    parts = [f'<nd ref="{node}"/>' for node in element.get("nodes", [])]
    parts += [f'<tag k="{key}" v="{value}"/>' for key, value in element["tags"].items()]
    for member in element.get("members", []):
        parts.append(f'<member type="way" ref="{member["ref"]}" role="{member["role"]}"/>')
    if centre := element.get("center"):
        parts.append(f'<center lat="{centre["lat"]}" lon="{centre["lon"]}"/>')
    return f"<{element['type']} {own}>{''.join(parts)}</{element['type']}>"


@pytest.fixture(params=["xml", "body", "geom"])
def extract(request, save):
    return Extract(request.param, save)


@pytest.fixture
def mixed(extract):
    extract.area(WATER | {"name": "Mere"}, outer=[SOUTH, NORTH], inner=[ring(1, 1, 2, 2)])
    extract.way(ring(4, 4, 5, 5), {"place": "islet"})
    extract.way([(7, -1), (7, 3)], {"man_made": "pier"})
    extract.way(ring(10, 0, 12, 9), {"landuse": "forest"})
    extract.way(ring(-9, -9, 20, 20), {"place": "island"})
    extract.way([(0, 8), (9, 8)], {"route": "ferry"})
    return extract


def test_water_is_the_lake_less_what_is_in_it(mixed):
    water = mixed.allowed()
    assert water.area == pytest.approx(79, abs=1e-4)
    assert not water.intersects(Point(7, 2))
    assert water.contains(Point(3, 8))
    assert "'landuse=forest' (1)" in mixed.warnings[0]


def test_the_lake_is_no_obstacle_but_its_shore_is(mixed):
    water = mixed.allowed(keep_in=False)
    assert water.contains(Point(3, 8))
    assert not water.intersects(shapely.MultiPoint([(7, 2), (4.5, 4.5), (11, 1), (0, 5), (1, 1.5)]))


def test_a_lake_alone_is_avoided(extract):
    extract.way(ring(0, 0, 1, 1), WATER)
    assert not extract.allowed(keep_in=False).intersects(Point(0.5, 0.5))


@pytest.mark.parametrize("layer", [":mere", ":natural=water"])
def test_a_name_or_a_tag_picks_a_layer(mixed, layer):
    assert mixed.allowed(layer=layer).area == pytest.approx(79, abs=1e-4)


def test_a_forest_is_no_water(extract):
    extract.way(ring(0, 0, 1, 1), {"landuse": "forest"})
    with pytest.raises(InputError, match=r"no area of water.*'landuse=forest'"):
        extract.allowed()


def test_a_pond_on_an_island_and_islands_that_touch(extract):
    inner = [ring(1, 1, 4, 4), ring(4, 1, 5, 4)]
    extract.area(WATER, outer=[SOUTH, NORTH, ring(2, 2, 3, 3)], inner=inner)
    (zone,), _ = read_zones(extract.path(), keep_in=True)
    assert sorted(part.area for part in zone.shape.geoms) == [1, 69]


@pytest.mark.parametrize(
    "roles",
    [
        {"outer": [SOUTH]},
        {"outer": [SOUTH, [(0, 0), None, (9, 9)]]},
        {"outer": [SOUTH, NORTH], "inner": [[None]]},
    ],
)
def test_an_incomplete_lake_is_never_closed(extract, roles):
    extract.area(WATER, **roles)
    with pytest.raises(InputError, match=r"relation \d+ is not all in the file"):
        extract.allowed()


def test_the_coastline_has_the_land_on_its_left(extract):
    extract.way([(0, 0), (4, 0), (5, 6)], COAST)
    extract.way([(5, 6), (6, 0), (9, 0), (9, -1)], COAST)
    extract.way([(9, -1), (10, -1)], COAST)
    assert extract.allowed().contains(Point(5, 2))
    assert not extract.allowed().intersects(Point(1, 2))
    assert extract.allowed(keep_in=False).contains(Point(5, 2))
    assert not extract.allowed(keep_in=False).intersects(Point(1, 2))


def test_an_island_in_the_sea(extract):
    extract.way(ring(0, 0, 2, 2), COAST)
    assert not extract.allowed(keep_in=False).intersects(Point(1, 1))
    with pytest.raises(InputError, match="give it with --avoid"):
        extract.allowed()


def test_stations_are_tagged_nodes_and_centres(extract):
    extract.node((3, 3), {"name": "Buoy"})
    extract.node((4, 4), {})
    extract.node((0, 0), {"name": "Corner"})
    extract.way(ring(0, 0, 9, 9), WATER)
    extract.add("way", {"name": "Raft"}, center=position((5, 6)))
    stations = read_mission(extract.path()).stations
    assert [(s.name, s.lon, s.lat) for s in stations] == [("Buoy", 3, 3), ("Raft", 5, 6)]


def test_several_kinds_of_point_in_a_map_are_asked_about(mixed):
    mixed.node((3, 3), {"natural": "tree"})
    mixed.node((3, 4), {"amenity": "bench"})
    with pytest.raises(InputError, match="several layers could be the stations"):
        read_mission(mixed.path())


def test_a_centre_is_no_outline(extract):
    extract.add("way", {"natural": "reef"}, center=position((5, 6)))
    with pytest.raises(InputError, match="out geom"):
        extract.allowed(keep_in=False)


def test_an_answer_that_timed_out_is_refused(refusal):
    answer = {"elements": [], "remark": "runtime error: Query timed out"}
    assert "did not finish" in refusal("a.json", json.dumps(answer))


def test_an_island_in_an_export_to_geojson_is_no_water(save):
    features = [
        {"id": f"way/{n}", "properties": tags, "geometry": shapely.geometry.mapping(shape)}
        for n, tags, shape in [
            (1, WATER, box(0, 0, 9, 9)),
            (2, {"place": "islet"}, box(1, 1, 2, 2)),
        ]
    ]
    zones, _ = read_zones(save("a.geojson", json.dumps({"features": features})), keep_in=True)
    assert [(zone.keep_in, zone.shape.area) for zone in zones] == [(True, 81), (False, 1)]
