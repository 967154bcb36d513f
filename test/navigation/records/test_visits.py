import csv
import json
import time
from dataclasses import replace
from datetime import datetime

import pyproj
import pytest
from harness import Harness
from scenes import ROOT
from scripted_boat import ScriptedBoat, degrees, on_earth

from usv_depso_planner.navigation.records.state_file import StateFile
from usv_depso_planner.navigation.records.state_format import ADDED_IN_3

STATIONS = [60, 60 + 40j]


class Killed(Exception):
    pass


@pytest.fixture
def files(tmp_path):
    return tmp_path / "progress.json", tmp_path / "logs" / "visits.csv"


def rows(file, **dialect):
    return list(csv.DictReader(file.read_text("utf-8-sig").splitlines(), **dialect))


def restarted(files, before, dwell=None):
    boat = ScriptedBoat(*files)
    boat.position = before.position
    return boat.set_out(on_earth(STATIONS, dwell), 2)


def test_the_log_and_the_report_say_where_each_sample_was_really_taken(files):
    boat = ScriptedBoat(*files, datum=degrees(0j))
    boat.odometry = lambda point: point + 40
    boat.set_out(on_earth(STATIONS, dwell=5)).run_until("done")
    geod = pyproj.Geod(ellps="WGS84")
    for row, visit, true, station in zip(
        rows(files[1]), boat.report["visits"], boat.cued_at, STATIONS, strict=True
    ):
        assert {key: type(visit[key])(value) for key, value in row.items()} == visit
        assert geod.inv(visit["lon"], visit["lat"], *degrees(true)[::-1])[2] < 0.35
        distance = geod.inv(visit["lon"], visit["lat"], *degrees(complex(station))[::-1])[2]
        assert visit["distance_m"] == pytest.approx(distance, abs=0.01)
        assert (visit["outcome"], round(visit["seconds_on_station"])) == ("held", 5)
        moment = datetime.strptime(visit["time_utc"], "%Y-%m-%dT%H:%M:%S.%f%z")
        assert 0 <= time.time() - moment.timestamp() + 0.001 < 3600


def test_a_kill_during_a_hold_leaves_its_row_and_the_restart_completes_it(files):
    first = ScriptedBoat(*files).set_out(on_earth(STATIONS, dwell=30))
    first.run_until("holding")
    assert [row["outcome"] for row in rows(files[1])] == ["holding"]
    boat = restarted(files, first, dwell=30)
    boat.run_until("done")
    assert [row["outcome"] for row in rows(files[1])] == ["held", "held"]
    assert (len(boat.report["visits"]), len(boat.visits)) == (2, 1)


@pytest.mark.parametrize("dwell", [None, 30])
@pytest.mark.parametrize("dies", ["before the cue", "after the cue"])
def test_a_cue_is_neither_lost_nor_repeated_by_a_kill(files, dies, dwell, monkeypatch):
    def die(*_):
        raise Killed

    first = ScriptedBoat(*files).set_out(on_earth(STATIONS, dwell))
    with monkeypatch.context() as patch:
        if dies == "before the cue":
            patch.setattr(first, "reached", die)
        else:
            patch.setattr("usv_depso_planner.navigation.records.visit_log.VisitLog.write", die)
        with pytest.raises(Killed):
            first.run_until("done")
    assert json.loads(files[0].read_text())["visited"] == [0]
    boat = restarted(files, first, dwell)
    boat.cued_at += first.cued_at
    boat.assert_true_voyage(STATIONS)
    assert [row["station"] for row in rows(files[1])] == ["#0", "#1"]


def test_a_restarted_node_cues_only_once_it_can_be_heard(files):
    first = ScriptedBoat(*files).set_out(on_earth(STATIONS))
    boat = ScriptedBoat(*files)
    boat.position, boat.is_heard = 60, lambda: False
    boat.set_out(on_earth(STATIONS), 2)
    assert first.visits == boat.visits == []
    del boat.is_heard
    boat.run(1)
    assert len(boat.visits) == 1


@pytest.mark.parametrize(
    ("command", "outcome"),
    [(name, "cut short by the operator") for name in ("skip", "return_home", "restart", "clear")],
)
def test_a_hold_that_is_cut_short_says_so(files, command, outcome):
    boat = ScriptedBoat(*files).set_out(on_earth(STATIONS, dwell=30))
    boat.run_until("holding")
    boat.run(4)
    boat.do(command)
    row = rows(files[1])[0]
    assert (row["outcome"], row["seconds_on_station"]) == (outcome, "4")


@pytest.mark.parametrize(
    ("delimiter", "encoding"), [(",", "utf-8"), (";", "cp1252"), ("\t", "utf-16")]
)
def test_the_log_grows_after_a_spreadsheet_has_saved_it_and_names_stay_text(
    files, delimiter, encoding
):
    names, scene = ['=1+1,"Süd"', "#1"], on_earth(STATIONS)
    scene = replace(scene, stations=(replace(scene.stations[0], name=names[0]), scene.stations[1]))
    ScriptedBoat(None, files[1]).set_out(scene).run_until("done")
    saved = [row | {"note": "calm"} for row in rows(files[1])]
    with files[1].open("w", encoding=encoding, newline="") as file:
        writer = csv.DictWriter(file, saved[0], delimiter=delimiter)
        writer.writeheader()
        writer.writerows(saved)
    ScriptedBoat(None, files[1]).set_out(scene).do("skip")
    *kept, added = rows(files[1], delimiter=delimiter)
    assert kept == saved
    assert (added["station"], added["outcome"]) == (f"'{names[0]}", "skipped by the operator")


def test_another_file_is_never_written_to(tmp_path):
    (file := tmp_path / "stations.csv").write_text(text := "station,lat,lon\nA,1,2\n")
    boat = ScriptedBoat(None, file).set_out(on_earth(STATIONS))
    boat.assert_true_voyage(STATIONS)
    assert (file.read_text(), len(boat.troubles)) == (text, 1)
    assert "stations.csv: it is no visit log" in boat.warnings


def test_version_2_opens_whole_and_is_written_back_the_same(tmp_path):
    (file := tmp_path / "progress.json").write_text(
        text := (ROOT / "test/fixtures/progress-v2.json").read_text()
    )
    state_file = StateFile(file, pytest.fail)
    stored = state_file.load()
    state_file.save(stored.progress, stored.charge)
    changed = {"saved_at": 0, "format_version": 3}
    assert json.loads(file.read_text()) | changed == json.loads(text) | ADDED_IN_3 | changed
    harness = Harness(file)
    harness.do("resume")
    assert [visit["time_utc"] for visit in harness.report["visits"]] == [
        "2026-12-20T06:58:20.000Z",
        "2026-12-20T06:59:10.500Z",
    ]
    assert harness.report["skipped"][0]["reason"].endswith("4.2 m from it")
