import errno
import json
import math
import os
import time

import pytest
import shapely
from harness import Harness
from scenes import ROOT, line, mission

from usv_depso_planner.navigation.records.state_file import StateFile
from usv_depso_planner.navigation.records.state_format import ADDED_IN_2, ADDED_IN_3

RING = [(100, 0), (100, 100), (0, 100)]
VERSION_1 = (ROOT / "test/fixtures/progress-v1.json").read_text()


@pytest.fixture
def file(tmp_path):
    return tmp_path / "folder" / "progress.json"


def interrupted(file, legs=1, dwell=None, **settings):
    harness = Harness(file, **settings)
    harness.at(0, 0)
    harness.give(mission(RING, dwell=dwell))
    harness.sail(legs)
    return harness


def restarted(file, at=(100, 10), **settings):
    harness = Harness(file, **settings)
    harness.at(*at)
    return harness


def test_the_same_mission_goes_on_to_the_original_home(file):
    interrupted(file)
    harness = restarted(file)
    assert (harness.report["state"], harness.legs) == ("idle", [])  # The file alone moves nothing.
    harness.give(mission(RING))
    assert harness.report["visited"] == [0]
    harness.sail(2)
    assert (harness.visits, harness.legs[-1][-1]) == (RING[1:], (0, 0))


def test_a_visit_is_on_the_disk_before_it_is_announced(file, monkeypatch):
    harness, events, fsync = interrupted(file, legs=0), [], os.fsync
    monkeypatch.setattr(os, "fsync", lambda descriptor: events.append(fsync(descriptor) or "sync"))
    harness.reached = lambda _: events.append(json.loads(file.read_text())["visited"])
    harness.sail(1)
    assert events[-4:] == ["sync", "sync", [0], "sync"]  # file, folder, cue, and that it is sent


@pytest.mark.parametrize("why", ["old", "finished", "another", "cleared"])
def test_a_mission_starts_afresh(file, monkeypatch, why):
    first = interrupted(file, legs=4 if why == "finished" else 1)
    if why == "cleared":
        first.do("clear")
    if why == "old":
        later = time.time() + 12.1 * 3600
        monkeypatch.setattr(time, "time", lambda: later)
    harness = restarted(file)
    harness.give(mission(RING[:2] if why == "another" else RING))
    assert harness.report["visited"] == []
    harness.do("resume")
    assert harness.report["visited"] == ([0] if why == "old" else [])


def test_clicked_stations_come_back_with_their_mission(file):
    interrupted(file).click((50, 150))
    harness = restarted(file)
    harness.give(mission(RING))
    assert (len(harness.report["stations"]), harness.report["visited"]) == (4, [0])


def test_whatever_comes_before_the_stored_set_does_not_lose_its_progress(file):
    interrupted(file).click((50, 150))
    harness = restarted(file)
    harness.click((50, 150))
    harness.give(mission([(math.nan, 0)]))
    harness.give(mission(RING))
    harness.click((50, 150))
    harness.give(mission(RING))
    assert (len(harness.report["stations"]), harness.report["visited"]) == (4, [0])


def test_a_hold_that_was_cut_short_is_made_again_but_not_announced_again(file):
    interrupted(file, dwell=30)
    harness = restarted(file, at=RING[0])
    harness.give(mission(RING, dwell=30))
    assert harness.report["state"] == "holding"
    harness.stay(*RING[0], seconds=31)
    assert (harness.report["state"], harness.visits) == ("sailing", [])


def test_a_restart_for_a_battery_swap_loses_nothing(file):
    first = interrupted(file, legs=9, speed=1, endurance=350)
    harness = restarted(file, at=(0, 1), speed=1, endurance=350)
    harness.give(mission(RING))
    assert (harness.report["state"], any(harness.legs)) == ("waiting", False)
    harness.do("resume")
    harness.sail()
    assert sorted(first.visits + harness.visits) == sorted(RING)


def test_version_1_opens_whole_and_is_written_back_the_same(tmp_path):
    (file := tmp_path / "progress.json").write_text(VERSION_1)
    store = StateFile(file, pytest.fail)
    store.save(store.load().progress, None)
    changed = {"saved_at": 0, "format_version": 3}
    expected = json.loads(VERSION_1) | ADDED_IN_2 | ADDED_IN_3
    assert json.loads(file.read_text()) | changed == expected | changed

    harness = Harness(file)
    harness.do("resume")
    assert (harness.report["visited"], sorted(harness.report["order"])) == ([0], [2, 3])
    assert line(harness.paths[-1].route).distance(shapely.Point(116.61, 0)) > 26.9


@pytest.mark.parametrize(
    "content",
    [
        "",
        "[]",
        "[" * 100_000,
        VERSION_1[:200],
        VERSION_1.replace('"format_version": 1', '"format_version": 4'),
        VERSION_1.replace('"visited": [0]', '"visited": [9]'),
        VERSION_1.replace('"visited": [0]', '"visited": [0, 2]'),
        VERSION_1.replace("74.5", "NaN"),
        VERSION_1.replace("POINT", "PINT"),
    ],
    ids=lambda content: str(len(content)),
)
def test_a_damaged_file_is_put_aside_and_reported(tmp_path, content):
    (file := tmp_path / "progress.json").write_text(content)
    harness = Harness(file)
    (aside,) = tmp_path.iterdir()
    assert aside.read_text() == content
    assert aside.name in harness.troubles[0]
    assert harness.troubles == harness.report["warnings"]


def test_a_full_disk_is_one_warning_and_the_boat_goes_on(file, monkeypatch):
    def full(_):
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    monkeypatch.setattr(os, "fsync", full)
    harness = interrupted(file, legs=9)
    assert harness.visits == RING
    assert len(harness.troubles) == 1
    assert "No space left" in harness.report["warnings"][0]


def test_letting_the_boat_go_does_not_take_up_last_weeks_progress(file, monkeypatch):
    interrupted(file)
    later = time.time() + 7 * 86400
    monkeypatch.setattr(time, "time", lambda: later)
    harness = restarted(file, auto_start=False)
    harness.give(mission(RING))
    harness.do("resume")
    assert (harness.report["visited"], harness.report["state"]) == ([], "sailing")
