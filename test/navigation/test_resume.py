import errno
import json
import math
import os
import time

import pytest
import shapely
from harness import Bridge
from scenes import ROOT, line, mission

from usv_depso_planner.navigation import commands
from usv_depso_planner.navigation.state_file import Store

RING = [(100, 0), (100, 100), (0, 100)]
VERSION_1 = (ROOT / "test/fixtures/progress-v1.json").read_text()


@pytest.fixture
def file(tmp_path):
    return tmp_path / "folder" / "progress.json"


def interrupted(file, legs=1, dwell=None, **settings):
    bridge = Bridge(file, **settings)
    bridge.at(0, 0)
    bridge.give(mission(RING, dwell=dwell))
    bridge.sail(legs)
    return bridge


def restarted(file, at=(100, 10), **settings):
    bridge = Bridge(file, **settings)
    bridge.at(*at)
    return bridge


def test_the_same_mission_goes_on_to_the_original_home(file):
    interrupted(file)
    bridge = restarted(file)
    assert (bridge.report["state"], bridge.legs) == ("idle", [])  # The file alone moves nothing.
    bridge.give(mission(RING))
    assert bridge.report["visited"] == [0]
    bridge.sail(2)
    assert (bridge.visits, bridge.legs[-1][-1]) == (RING[1:], (0, 0))


def test_a_visit_is_on_the_disk_before_it_is_announced(file, monkeypatch):
    bridge, events, fsync = interrupted(file, legs=0), [], os.fsync
    monkeypatch.setattr(os, "fsync", lambda descriptor: events.append(fsync(descriptor) or "sync"))
    bridge.reached = lambda _: events.append(json.loads(file.read_text())["visited"])
    bridge.sail(1)
    assert events == ["sync", "sync", [0]]  # the file, its folder, the announcement


@pytest.mark.parametrize("why", ["old", "finished", "another", "cleared"])
def test_a_mission_starts_afresh(file, monkeypatch, why):
    first = interrupted(file, legs=4 if why == "finished" else 1)
    if why == "cleared":
        first.do(commands.clear)
    if why == "old":
        later = time.time() + 12.1 * 3600
        monkeypatch.setattr(time, "time", lambda: later)
    bridge = restarted(file)
    bridge.give(mission(RING[:2] if why == "another" else RING))
    assert bridge.report["visited"] == []
    bridge.do(commands.resume)
    assert bridge.report["visited"] == ([0] if why == "old" else [])


def test_clicked_stations_come_back_with_their_mission(file):
    interrupted(file).do(lambda navigator: navigator.add(50, 150))
    bridge = restarted(file)
    bridge.give(mission(RING))
    assert (len(bridge.report["stations"]), bridge.report["visited"]) == (4, [0])


def test_whatever_comes_before_the_stored_set_does_not_lose_its_progress(file):
    interrupted(file).do(lambda navigator: navigator.add(50, 150))
    bridge = restarted(file)
    bridge.do(lambda navigator: navigator.add(50, 150))
    bridge.give(mission([(math.nan, 0)]))
    bridge.give(mission(RING))
    bridge.do(lambda navigator: navigator.add(50, 150))
    bridge.give(mission(RING))
    assert (len(bridge.report["stations"]), bridge.report["visited"]) == (4, [0])


def test_a_hold_that_was_cut_short_is_made_again_but_not_announced_again(file):
    interrupted(file, dwell=30)
    bridge = restarted(file, at=RING[0])
    bridge.give(mission(RING, dwell=30))
    assert bridge.report["state"] == "holding"
    bridge.at(*RING[0], after=31)
    assert (bridge.report["state"], bridge.visits) == ("sailing", [])


def test_a_restart_for_a_battery_swap_loses_nothing(file):
    first = interrupted(file, legs=9, speed=1, endurance=350)
    bridge = restarted(file, at=(0, 1), speed=1, endurance=350)
    bridge.give(mission(RING))
    assert (bridge.report["state"], any(bridge.legs)) == ("waiting", False)
    bridge.do(commands.resume)
    bridge.sail()
    assert sorted(first.visits + bridge.visits) == sorted(RING)


def test_version_1_opens_whole_and_is_written_back_the_same(tmp_path):
    (file := tmp_path / "progress.json").write_text(VERSION_1)
    store = Store(file, pytest.fail)
    store.save(store.load().book)
    assert json.loads(file.read_text()) | {"saved_at": 0} == json.loads(VERSION_1) | {"saved_at": 0}

    bridge = Bridge(file)
    bridge.do(commands.resume)
    assert (bridge.report["visited"], sorted(bridge.report["order"])) == ([0], [2, 3])
    assert line(bridge.paths[-1].route).distance(shapely.Point(116.61, 0)) > 26.9


@pytest.mark.parametrize(
    "content",
    [
        "",
        "[]",
        "[" * 100_000,
        VERSION_1[:200],
        VERSION_1.replace('"format_version": 1', '"format_version": 2'),
        VERSION_1.replace('"visited": [0]', '"visited": [9]'),
        VERSION_1.replace('"visited": [0]', '"visited": [0, 2]'),
        VERSION_1.replace("74.5", "NaN"),
        VERSION_1.replace("POINT", "PINT"),
    ],
    ids=lambda content: str(len(content)),
)
def test_a_damaged_file_is_put_aside_and_reported(tmp_path, content):
    (file := tmp_path / "progress.json").write_text(content)
    bridge = Bridge(file)
    (aside,) = tmp_path.iterdir()
    assert aside.read_text() == content
    assert aside.name in bridge.troubles[0]
    assert bridge.troubles == bridge.report["warnings"]


def test_a_full_disk_is_one_warning_and_the_boat_goes_on(file, monkeypatch):
    def full(_):
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    monkeypatch.setattr(os, "fsync", full)
    bridge = interrupted(file, legs=9)
    assert bridge.visits == RING
    assert len(bridge.troubles) == 1
    assert "No space left" in bridge.report["warnings"][0]
