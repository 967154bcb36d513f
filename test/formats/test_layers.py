"""Shapefiles, GeoPackages, zips of them, and FILE:LAYER."""

import sqlite3
import sys
import zipfile
from contextlib import closing

import numpy as np
import pyogrio.raw
import pytest
import shapely
from shapely import LineString, Point, box

from usv_depso_planner.errors import InputError
from usv_depso_planner.formats import read_mission, read_zones, refuse_overwrite
from usv_depso_planner.formats.contents import HEIGHT
from usv_depso_planner.formats.detect import list_layers, read_contents
from usv_depso_planner.formats.gis.gdal import read_layers
from usv_depso_planner.formats.selection import Selection
from usv_depso_planner.formats.text.raw_file import RawFile

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")
LAKE = box(10, 50, 10.5, 50.5) - box(10.125, 50.125, 10.25, 50.25)
POINTS = [Point(10.3, 50.1), Point(10.4, 50.2)]
NAMES = ["Süd", "Île"]


@pytest.fixture
def write(tmp_path):
    def write(name, shapes, /, layer=None, crs="EPSG:4326", **fields):
        columns = [np.array(v, object if isinstance(v[0], str) else None) for v in fields.values()]
        kind = shapes[0].geom_type + " Z" * shapes[0].has_z
        path = tmp_path / name
        pyogrio.raw.write(
            str(path),
            shapely.to_wkb(shapes),
            columns,
            list(fields),
            layer=layer,
            geometry_type=kind,
            crs=crs,
            encoding="UTF-8",
        )
        return path

    return write


def zipped(folder, rename=str):
    files = sorted(folder.iterdir())
    with zipfile.ZipFile(folder / "all.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        for file in files:
            archive.write(file, rename(f"data/{file.name}"))
            archive.writestr(f"__MACOSX/data/._{file.name}", b"\0\5")
    return folder / "all.zip"


def shape_of(path, keep_in=True, **options):
    (zone,), _ = read_zones(path, keep_in=keep_in, **options)
    return zone.shape


def stations_of(path):
    return [(station.name, station.lon) for station in read_mission(path).stations]


@pytest.mark.parametrize("name", ["a.shp", "a.gpkg"])
def test_water_with_an_island_also_zipped(write, name):
    path = write(name, [shapely.force_3d(LAKE, 7)])
    assert shape_of(path).equals(LAKE)
    assert shape_of(zipped(path.parent, str.upper)).equals(LAKE)


@pytest.mark.parametrize("missing", [".shx", ".cpg", ".prj"])
@pytest.mark.parametrize("given", [".shp", ".dbf"])
def test_stations_of_a_shapefile_that_lacks_a_part(write, missing, given):
    path = write("a.shp", POINTS, name=NAMES)
    path.with_suffix(missing).unlink()
    assert stations_of(path.with_suffix(given)) == [("Süd", 10.3), ("Île", 10.4)]


def test_a_shapefile_without_attributes_or_without_shapes(write):
    path = write("a.shp", POINTS, name=NAMES)
    path.with_suffix(".dbf").unlink()
    assert stations_of(path) == [("#0", 10.3), ("#1", 10.4)]
    path.unlink()
    with pytest.raises(InputError, match=r"only a part of a\.shp"):
        read_mission(path.with_suffix(".shx"))


def test_numbers_as_names_have_no_decimals(write):
    assert stations_of(write("a.shp", POINTS, station=[7.0, 9.0])) == [("7", 10.3), ("9", 10.4)]


def test_a_projection_without_a_code_and_none_at_all(write):
    path = write(
        "a.shp", [box(0, 0, 900, 900)], crs="+proj=tmerc +lat_0=50 +lon_0=10.1 +ellps=GRS80"
    )
    assert shape_of(path).bounds[:2] == pytest.approx((10.1, 50))
    path.with_suffix(".prj").unlink()
    with pytest.raises(InputError, match=r"\.prj.*give --crs"):
        shape_of(path)
    assert shape_of(path, crs="EPSG:3857").bounds[:2] == (0, 0)


@pytest.mark.parametrize("part", ["a.shp", "a.shx", "a.dbf", "a.gpkg"])
def test_a_truncated_file_is_refused(write, part):
    path = write(part if part == "a.gpkg" else "a.shp", POINTS, name=NAMES)
    cut = path.with_name(part)
    cut.write_bytes(cut.read_bytes()[: -5000 if part == "a.gpkg" else -8])
    with pytest.raises(InputError, match="cut short"):
        read_mission(path)


@pytest.mark.parametrize("name", ["a.shp", "a.gpkg", "a.000"])
def test_a_virtual_file_is_never_opened(write, save, name):
    real = write("real.shp", POINTS)
    layer = f'<OGRVRTLayer name="real"><SrcDataSource>{real}</SrcDataSource></OGRVRTLayer>'
    path = save(name, f"<OGRVRTDataSource>{layer}</OGRVRTDataSource>")
    with pytest.raises(InputError, match=r"does not start as|XML with the root"):
        read_mission(path)


@pytest.mark.parametrize(
    ("cell", "cause"), [(b"000303LE1 09" + b" " * 10, "cut short"), (b"<a/>", "not an S-57 file")]
)
def test_the_records_of_a_chart_are_checked(tmp_path, save, cell, cause):
    save("a.000", cell)
    with pytest.raises(InputError, match=cause):
        read_layers(RawFile.load(zipped(tmp_path)))


def test_a_chart_belongs_with_depth(refusal):
    assert "--depth FILE --draft M" in refusal("a.000", b"000243LE1 09" + b" " * 12)


def test_a_view_is_not_run(write):
    path = write("a.gpkg", POINTS, "real")
    with closing(sqlite3.connect(path)) as database, database:
        database.execute("CREATE VIEW seen AS SELECT * FROM real")
        database.execute("INSERT INTO gpkg_contents (table_name, data_type) VALUES ('seen', '')")
    with pytest.raises(InputError, match="'seen' is a database view"):
        read_mission(path)
    assert len(stations_of(f"{path}:real")) == 2


def test_the_size_limit_holds_for_all_parts_together(write, monkeypatch):
    path = write("a.shp", POINTS)
    monkeypatch.setattr("usv_depso_planner.formats.gis.datasets.MAX_FILE_BYTES", 300)
    with pytest.raises(InputError, match="files that belong to it, it is larger"):
        read_mission(path)


def test_a_missing_library_is_named(write, monkeypatch):
    path = write("a.shp", POINTS)
    monkeypatch.setitem(sys.modules, "pyogrio", None)
    with pytest.raises(InputError, match="pip install pyogrio"):
        read_mission(path)


def test_an_output_never_replaces_a_part(write):
    path = write("a.shp", POINTS)
    with pytest.raises(InputError, match="would overwrite"):
        refuse_overwrite(path.with_suffix(".dbf"), [path])


@pytest.fixture(params=["zip", "gpkg"])
def survey(request, write):
    layers = {"lake": [LAKE], "land": [box(9, 49, 10, 50)], "Stations": POINTS, "piles": POINTS[:1]}
    for name, shapes in layers.items():
        path = write("a.gpkg" if request.param == "gpkg" else f"{name}.shp", shapes, name)
    return path if request.param == "gpkg" else zipped(path.parent)


def test_layers_are_listed_asked_for_and_picked(survey):
    assert list_layers(RawFile.load(survey))["Stations"] == "2 points"
    with pytest.raises(InputError, match=r"could be the water: 'lake' \(1 polygon\), 'land'"):
        shape_of(survey)
    assert shape_of(f"{survey}:LAKE").equals(LAKE)
    with pytest.raises(InputError, match=r"no layer 'pond', only .*'lake'"):
        shape_of(f"{survey}:pond")


def test_the_layer_that_was_taken_is_named(survey):
    assert "only layer 'Stations' is read" in read_mission(survey).warnings[0]
    (zone,), warnings = read_zones(survey, keep_in=False, stations=survey)
    assert "all its layers are obstacles" in warnings[0]
    assert zone.shape.intersects(Point(9.5, 49.5))
    assert len(zone.shape.geoms) == 2


def test_obstacles_in_different_systems(write):
    write("a.gpkg", [box(10, 50, 11, 51)], "reef")
    path = write("a.gpkg", [LineString([(5e5, 0), (5e5, 100)])], "pier", crs="EPSG:32632")
    assert shape_of(path, keep_in=False).bounds == pytest.approx((9, 0, 11, 51), abs=1e-5)


def test_depths_come_from_the_layer_that_has_them(write):
    write("a.gpkg", [LAKE], "lake")
    path = write("a.gpkg", [Point(10, 50, -3)], "survey", depth_m=[3.5])
    (place,) = read_contents(RawFile.load(path), Selection("depths")).places
    assert place.properties == {"depth_m": 3.5, HEIGHT: -3}


def test_kml_folders_are_layers(save):
    point = "<Placemark><Point><coordinates>{},50</coordinates></Point></Placemark>"
    folders = (f"<Folder><name>{n}</name>{point.format(x)}</Folder>" for n, x in ("A1", "B2"))
    path = save("a.kml", f"<kml>{''.join(folders)}</kml>")
    assert stations_of(f"{path}:B") == [("#0", 2)]
    assert len(stations_of(path)) == 2
    obstacles = shape_of(path, keep_in=False, stations=f"{path}:B")
    assert obstacles.bounds == pytest.approx((1, 50, 1, 50), abs=1e-6)


def test_other_formats_have_no_layers(save):
    path = save("a.csv", "lat,lon\n50,10\n")
    with pytest.raises(InputError, match="no layer 'x', nor any other"):
        read_mission(f"{path}:x")


@pytest.mark.parametrize("content", [b"II*\0\10\0\0\0", b"ncols 2\nnrows 1\n"])
def test_a_grid_belongs_with_depth(refusal, content):
    assert "--depth FILE" in refusal("a.dat", content)
