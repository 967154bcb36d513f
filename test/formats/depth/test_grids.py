import sys
from math import inf, nan

import numpy as np
import pytest
import rasterio
from depth_files import ascii_grid
from pyproj import CRS, Transformer

UTM = "EPSG:32615"
WEST, NORTH = 499_000, 4_983_000


@pytest.fixture
def tiff(tmp_path):
    """Cells 20 m wide and 10 m high."""

    def tiff(bands, crs=UTM, dtype="float32", placed=True, nodata=None, tags=None, **about):
        values = np.array(bands, dtype).reshape(-1, *np.shape(bands)[-2:])
        count, height, width = values.shape
        place = {"transform": rasterio.Affine(20, 0, WEST, 0, -10, NORTH)} if placed else {}
        with rasterio.open(
            tmp_path / "bed.tif",
            "w",
            "GTiff",
            width,
            height,
            count,
            crs,
            dtype=dtype,
            nodata=nodata,
            compress="deflate",
            **place,
        ) as file:
            file.write(values)
            file.update_tags(1, **(tags or {}))
            for name, value in about.items():
                setattr(file, name, value)
        return tmp_path / "bed.tif"

    return tiff


def cell(column, row, crs=UTM):
    to_degrees = Transformer.from_crs(crs, "EPSG:4326", always_xy=True)
    return to_degrees.transform(WEST + 20 * column + 10, NORTH - 10 * row - 5)


def test_a_geotiff_gives_each_cell_its_place_and_depth(tiff, depths):
    read = depths(tiff([[1, 2, 3], [4, -1e30, 6]], nodata=-1e30), local=False)
    assert read.at(cell(0, 0), cell(2, 0), cell(0, 1), cell(1, 1), cell(3, 0)) == [
        1,
        3,
        4,
        nan,
        nan,
    ]
    assert "metres are assumed" in read.warnings
    assert "positive values are assumed to be under water" in read.warnings


@pytest.mark.parametrize(
    ("value", "about", "metres"),
    [
        (10, {"units": ["ft"], "descriptions": ["depth"]}, 3.048),
        (10, {"descriptions": ["Depth (ft)"]}, 3.048),
        (-10, {"descriptions": ["elevation"], "units": ["metre"]}, 10),
        (10, {"descriptions": ["elevation_m"]}, -10),
        (-10, {"tags": {"units": "fathoms", "positive": "up"}}, 18.288),
        (-10, {"crs": f"{UTM}+6360"}, 3.048),  # NAVD88 height in US survey feet
        (10, {"crs": f"{UTM}+5866"}, 10),  # MLLW depth
        (250, {"scales": [0.01], "offsets": [1], "descriptions": ["depth_m"]}, 3.5),
    ],
)
def test_what_a_geotiff_says_of_its_values_is_taken_without_a_warning(
    tiff, depths, value, about, metres
):
    read = depths(tiff([[value]], **about), local=False)
    assert (read.at(cell(0, 0)), read.warnings) == ([metres], "")


def test_options_fill_in_what_the_file_leaves_out_and_no_more(tiff, depths):
    told = {"local": False, "depth_unit": "ft", "depth_positive": "up"}
    read = depths(tiff([[-10, 40]]), **told)
    assert (read.at(cell(0, 0), cell(1, 0)), read.warnings) == ([3.048, -12.192], "")
    read = depths(tiff([[-10]], units=["m"]), **told)
    assert read.at(cell(0, 0)) == [10]
    assert "--depth-unit is not used" in read.warnings


def test_depths_on_a_map_in_feet_are_taken_for_feet(tiff, depths):
    read = depths(tiff([[10]], crs="EPSG:2926"), local=False)
    assert read.at(cell(0, 0, "EPSG:2926")) == [3.048]
    assert "feet are assumed" in read.warnings


def test_the_band_of_depths_is_found_by_its_name_or_picked(tiff, depths, refused):
    path = tiff([[[0.3]], [[-7]]], descriptions=["uncertainty", "elevation"])
    assert depths(path, local=False).at(cell(0, 0)) == [7]
    assert "'elevation' is read" in depths(path, local=False).warnings
    assert depths(f"{path}:1", local=False).at(cell(0, 0)) == [0.3]
    assert "no band 'depth', only 'uncertainty', 'elevation'" in refused(f"{path}:depth")


@pytest.mark.parametrize(("dtype", "gap"), [("float32", 9999), ("float32", 3.4e38), ("uint8", 255)])
def test_an_undeclared_placeholder_is_no_depth(tiff, depths, dtype, gap):
    assert depths(tiff([[2, gap]], dtype=dtype), local=False).at(cell(0, 0), cell(1, 0)) == [2, nan]


@pytest.mark.filterwarnings("ignore::rasterio.errors.NotGeoreferencedWarning")
def test_a_world_file_places_a_plain_tiff(tiff, depths, refused, save):
    path = tiff([[1, 2]], crs=None, placed=False)
    assert "does not say where it lies" in refused(path)
    save("bed.tfw", f"20\n0\n0\n-10\n{WEST + 10}\n{NORTH - 5}\n")
    assert "give --crs" in refused(path, local=False)
    assert depths(path, local=False, crs=UTM).at(cell(0.45, 0), cell(0.55, 0)) == [1, 2]


def test_an_ascii_grid_has_its_first_row_in_the_north_and_its_system_beside_it(depths, save):
    rows = [[1, 2], [nan, 0]]
    assert depths("a.asc", ascii_grid(rows)).at((5, 15), (15, 15), (5, 5), (15, 5)) == [
        1,
        2,
        nan,
        -inf,
    ]
    save("b.prj", CRS(UTM).to_wkt("WKT1_ESRI"))
    text = (
        ascii_grid([[1.5, 2.5]], 20, (WEST, NORTH - 20)).replace(".5", ",5").replace("\n", "\r\n")
    )
    assert depths("b.txt", text.encode("utf-16"), local=False).at(cell(1, 0)) == [2.5]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (ascii_grid([[1, 2], [3, 4]])[:-2], "3 values, not 2 columns x 2 rows"),
        (ascii_grid([[1, 2], [3, 4]]).replace("3", "x"), "not a number"),
        (ascii_grid([[nan]]), "no depth at all"),
        (ascii_grid([[-8, -5, 6, 9]]), "does not say which are under water: give --depth-positive"),
        (ascii_grid([[231, 244]]), "may be depths or heights"),
    ],
)
def test_a_doubtful_grid_is_refused(refused, text, cause):
    assert cause in refused("bed.asc", text)


def test_only_a_real_grid_within_the_limits_is_opened(tiff, refused):
    assert "not a readable grid" in refused("cut.tif", tiff(np.ones((50, 50))).read_bytes()[:200])
    assert "a picture" in refused(tiff(np.ones((3, 2, 2)), dtype="uint8"))
    assert "5,000 x 4,000 cells; the limit" in refused(
        tiff(np.ones((4000, 5000), "uint8"), dtype="uint8")
    )
    linked = f"<VRTDataset><SourceFilename>{tiff([[1]])}</SourceFilename></VRTDataset>"
    assert "VRTDataset" in refused("link.tif", linked)


def test_a_missing_library_is_named(refused, monkeypatch):
    monkeypatch.setitem(sys.modules, "rasterio", None)
    assert "pip install rasterio" in refused("bed.asc", ascii_grid([[1]]))
