"""What is released. Later versions may add to these lists, and may take nothing from them."""

import inspect
import json
import re
from importlib import import_module

import pytest
from scenes import ROOT

import usv_depso_planner
from usv_depso_planner.cli import main

SIGNATURES = {
    "Line": "name, shape, *, geographic=False",
    "Mission": "stations, *, home=None, datum=None, zones=(), fences=(), rounded=False, "
    "warnings=(), start_commands=(), lines=(), survey=()",
    "NoRouteError": "message, stations=()",
    "Plan": "*, mission, sorties, closed, lower_bound_m=None, lower_bound_s=None, skipped=(), "
    "warnings=(), least_depth_m=None, coverage=None, skipped_runs=()",
    "Settings": "*, start=None, end=None, open=False, algorithm='depso', time_limit=5.0, seed=0, "
    "threads=None, clearance=2.0, skip_unreachable=False, speed=1.5, current=(0.0, 0.0), "
    "dwell=0.0, endurance=None, stand_off=0.0, snap=0.0, draft=None, water_level=0.0, "
    "spacing=None, angle=None, crosshatch=False, perimeter=False, run_in=0.0",
    "Station": "name, x, y, *, lat=None, lon=None, dwell=None, commands=()",
    "Tour": "order, length, lower_bound=None",
    "Zone": "shape, *, keep_in, geographic=False, radius=0.0, source='the chart'",
    "plan": "mission, settings=None, *, progress=None",
    "read_mission": "path=None, *, water=None, avoid=(), unknown_is_free=False, crs=None, "
    "datum=None, home=None, columns=None, depth=None, depth_unit=None, depth_positive=None, "
    "no_data_is_deep=False, lines=None, survey=None",
    "solve_tour": "costs, algorithm='depso', time_limit=5.0, seed=0, threads=None",
}
MODULES = {
    "planner": "plan",
    "model": "Line Mission Plan Station Zone",
    "settings": "Settings",
    "errors": "PlannerError InputError NoRouteError",
}
FLAGS = {
    "": "--version",
    "plan": "--json -o --output --water --avoid --unknown-is-free --crs --datum --start --end "
    "--open --algorithm --time-limit --seed --threads --clearance --skip-unreachable --speed "
    "--current --dwell --endurance --home --fence --sampler --loiter --columns --snap --stand-off "
    "--depth --draft --water-level --depth-unit --depth-positive --no-data-is-deep "
    "--lines --survey --spacing --angle --crosshatch --perimeter --run-in",
    "stations": "--count --design --seed -o --output --water --avoid --unknown-is-free --crs "
    "--columns --datum --home --clearance --stand-off --snap --depth --draft --water-level "
    "--depth-unit --depth-positive --no-data-is-deep",
    "inspect": "--json --crs --datum --home --columns --depth-unit --depth-positive",
    "compile": "",
    "demo": "--sail -o --output",
    "reproduce": "--quick -o --output",
}


def test_the_exported_names():
    assert set(usv_depso_planner.__all__) == {*SIGNATURES, "InputError", "PlannerError"}


@pytest.mark.parametrize("name", SIGNATURES)
def test_arguments_keep_their_names_places_and_defaults(name):
    released = inspect.signature(eval(f"lambda {SIGNATURES[name]}: None")).parameters
    present = inspect.signature(getattr(usv_depso_planner, name)).parameters
    for place, each in enumerate(released.values()):
        assert (present[each.name].kind, present[each.name].default) == (each.kind, each.default)
        assert each.kind == each.KEYWORD_ONLY or list(present)[place] == each.name
    added = [each for each in present.values() if each.name not in released]
    assert all(each.default is not each.empty for each in added)


@pytest.mark.parametrize("module", MODULES)
def test_the_modules_that_users_import_from(module):
    for name in MODULES[module].split():
        found = getattr(import_module(f"usv_depso_planner.{module}"), name)
        assert found is getattr(usv_depso_planner, name)


@pytest.mark.parametrize("command", FLAGS)
def test_the_flags(command, capsys):
    with pytest.raises(SystemExit):
        main([*command.split(), "--help"])
    assert set(FLAGS[command].split()) <= set(re.findall(r"-[\w-]+", capsys.readouterr().out))


def assert_holds(present, released):
    if isinstance(released, dict):
        for key, value in released.items():
            assert_holds(present[key], value)
    elif isinstance(released, list):
        for pair in zip(present, released, strict=True):
            assert_holds(*pair)
    else:
        assert present == pytest.approx(released, abs=1e-3)


def test_the_json_result_holds_all_of_version_1(tmp_path, capsys):
    (file := tmp_path / "stations.csv").write_text(
        "name,lat,lon,hold_s,role\nDock,58.5,14.0,,home\nBuoy,58.501,14.0,20,\nWeir,58.501,14.002,,"
    )
    assert main(["plan", str(file), "--json"]) == 0
    released = json.loads((ROOT / "test/fixtures/result-v1.json").read_text())
    assert_holds(json.loads(capsys.readouterr().out), released)
