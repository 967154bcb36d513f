import zipfile
from math import inf, nan

import pytest
from s57_writer import cell
from shapely import LineString, Point, box
from shapely.affinity import affine_transform

METRE = 1 / 111_200


def placed(shape):
    """From metres to degrees, near the equator."""
    return affine_transform(shape, [METRE, 0, 0, METRE, 9, 1])


def chart(*features, **about):
    return cell(*((name, placed(shape), values) for name, shape, values in features), **about)


def at(read, *points):
    return read.at(*(placed(Point(point)).coords[0] for point in points))


HARBOUR = chart(
    ("LNDARE", box(0, 0, 100, 20), {}),
    ("DEPARE", box(0, 20, 100, 40), {"DRVAL1": -1.5}),
    ("DEPARE", box(0, 40, 100, 200), {"DRVAL1": 5}),
    ("DRGARE", box(100, 0, 140, 200), {"DRVAL1": 9}),
    ("DRGARE", box(140, 0, 180, 200), {}),
    ("PONTON", LineString([(50, 20), (50, 80)]), {}),
    ("PILPNT", Point(20, 60), {}),
    ("WRECKS", Point(20, 120), {"VALSOU": 2}),
    ("WRECKS", Point(80, 120), {}),
)
NEW_PILE = chart(("PILPNT", Point(50, 180), {}), update=1)


def test_areas_have_their_least_depth_and_structures_are_land(depths):
    read = depths("XX5TEST.000", HARBOUR)
    assert at(read, (9, 9), (9, 30), (9, 99), (120, 9), (160, 9), (200, 9)) == [
        -inf,
        -1.5,
        5,
        9,
        -inf,
        nan,
    ]
    assert at(read, (50.3, 70), (51, 70), (20, 60.3), (20, 61)) == [-inf, 5, -inf, 5]
    assert at(read, (24, 120), (26, 120), (84, 120)) == [2, 5, -inf]
    assert read.warnings == ""


@pytest.mark.parametrize(("draft", "square_metres"), [(1, 23_858.5), (3, 23_758.5), (6, 8_000)])
def test_a_wreck_is_in_the_way_of_a_deep_draft_only(depths, draft, square_metres):
    deep = depths("XX5TEST.000", HARBOUR).depths.at_least(draft)
    assert deep.area / METRE**2 == pytest.approx(square_metres, abs=5)


def test_updates_count_beside_the_chart_and_in_its_zip(depths, save, tmp_path):
    assert at(depths("XX5TEST.000", HARBOUR), (50, 180)) == [5]
    save("XX5TEST.001", NEW_PILE)
    assert at(depths("XX5TEST.000", HARBOUR), (50, 180)) == [-inf]
    with zipfile.ZipFile(tmp_path / "chart.zip", "w") as archive:
        archive.writestr("ENC_ROOT/XX5TEST/XX5TEST.000", HARBOUR)
        archive.writestr("ENC_ROOT/XX5TEST/XX5TEST.001", NEW_PILE)
    assert at(depths(tmp_path / "chart.zip"), (50, 180)) == [-inf]


@pytest.mark.parametrize(
    ("name", "update", "cause"),
    [
        ("XX5TEST.002", chart(update=2), "XX5TEST.001 is missing"),
        ("XX5TEST.001", chart(update=1, edition=2), "download"),
        ("XX5TEST.001", NEW_PILE[:-9], "XX5TEST.001"),
    ],
    ids=["missing", "of another edition", "cut short"],
)
def test_a_chart_without_all_its_updates_is_refused(refused, save, name, update, cause):
    save(name, update)
    assert cause in refused("XX5TEST.000", HARBOUR)
