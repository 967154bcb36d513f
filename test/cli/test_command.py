import csv
import json
import os
import subprocess
import sys

import numpy as np
import pytest
from oracles import distances, shortest
from PIL import Image
from scenes import LAKE, ROOT, STATIONS

from usv_depso_planner import __version__
from usv_depso_planner.reproduction.experiments import crossings
from usv_depso_planner.reproduction.optimum import optimal_length

EXAMPLE = STATIONS, "--water", LAKE


def test_json_has_the_documented_keys(run):
    result = json.loads(run("plan", "square.csv", "--json", "--speed", 2)[0])
    assert result["format_version"] == 1
    assert result["stations"][2] == {
        "name": "湖", "x": 100, "y": 0, "lat": None, "lon": None, "dwell_s": None, "arrival_s": 50
    }  # fmt: skip
    assert (result["order"], result["closed"]) == ([0, 2, 1, 3], True)
    assert (result["length_m"], result["duration_s"]) == (400, 200)
    assert result["lower_bound_m"] == pytest.approx(400, rel=1e-5)
    assert result["route"][0] == result["route"][-1] == {"x": 0, "y": 0, "lat": None, "lon": None}
    assert result["sorties"] == [
        {k: result[k] for k in ("order", "route", "length_m", "duration_s")}
    ]
    assert result["skipped"] == result["warnings"] == []


def test_a_route_that_ends_at_home_is_called_so(run):
    out, _ = run("plan", *EXAMPLE, "--start", "Outlet", "--end", "home")
    assert out.startswith("14 stations, route home: ")


def test_the_summary_gives_length_bound_and_arrivals(run):
    out, err = run(
        "plan", "square.csv", "--start", "D", "--open", "--current", "-0.5,0", "-o", "a.svg"
    )
    assert out.startswith("4 stations, one-way route: 300.0 m in 0:03:41")
    assert "at most 0.001% above the quickest possible" in out
    assert "1  0:00:00  D" in out
    assert "warning" not in err


def test_tsplib_lengths_are_in_its_rounded_metric(run, tmp_path):
    points = np.random.default_rng(0).uniform(0, 9, (11, 2))
    rows = "".join(f"{k} {x} {y}\n" for k, (x, y) in enumerate(points, 1))
    head = "NAME: a\nTYPE: TSP\nDIMENSION: 11\nEDGE_WEIGHT_TYPE: EUC_2D\nNODE_COORD_SECTION\n"
    (tmp_path / "a.tsp").write_text(head + rows + "EOF\n")
    result = json.loads(run("plan", "a.tsp", "--json")[0])
    assert result["lower_bound_m"] <= result["length_m"] == shortest(distances(points).round())


def test_inspect_lists_what_was_read(run):
    assert run("inspect", STATIONS)[0].startswith("14 stations, a home, in WGS 84")
    first = json.loads(run("inspect", STATIONS, "--json")[0])["stations"][0]
    assert (first["name"], first["dwell_s"]) == ("Outlet", 20)


def test_sorties_get_numbered_files_and_colours(run, tmp_path):
    outputs = ["-o", "r.plan", "-o", "r.gpx", "-o", "r.csv", "-o", "r.png", "-o", "r.geojson"]
    (tmp_path / "r.plan").write_text("old")
    out, err = run("plan", *EXAMPLE, "--endurance", 1300, "--dwell", 7, "--json", *outputs)
    result = json.loads(out)
    assert len(result["sorties"]) > 1
    assert "r.plan is not part of this plan" in err
    for number, sortie in enumerate(result["sorties"], 1):
        items = json.loads((tmp_path / f"r-{number}.plan").read_text())["mission"]["items"]
        assert items.pop(0)["params"][:2] == [1, 1.5]  # The speed that the endurance rests on.
        assert [item["params"][4] for item in items] == [c["lat"] for c in sortie["route"][1:]]
        assert sum(item["params"][0] >= 7 for item in items) == len(sortie["order"])
        read = json.loads(run("inspect", f"r-{number}.gpx", "--json")[0])
        assert len(read["stations"]) == len(sortie["order"])
    with (tmp_path / "r.csv").open() as file:
        rows = [row for row in csv.DictReader(file) if row["role"] == "station"]
    arrivals = [result["stations"][index]["arrival_s"] for index in result["order"]]
    assert [float(row["arrival_s"]) for row in rows] == pytest.approx(arrivals, abs=0.06)
    for name in ("r.csv", "r.geojson"):
        assert run("inspect", name)[0].startswith("14 stations, a home")
    colours = {colour[:3] for _, colour in Image.open(tmp_path / "r.png").getcolors(10**6)}
    assert {(0x1C, 0x63, 0xB7), (0xD9, 0x48, 0x0F), (0xD9, 0xEC, 0xF7)} <= colours


@pytest.mark.parametrize(
    ("words", "status", "message"),
    [
        (["plan", "none.csv"], 2, "none.csv"),
        (["plan", "square.csv", "--time-limit", "soon"], 2, "time_limit must be a number"),
        (["plan", "square.csv", "--current", "1"], 2, "EAST,NORTH"),
        (["plan", "square.csv", "--fast"], 2, "--fast"),
        (["plan", "square.csv", "-o", "square.csv"], 2, "would overwrite the input"),
        (["plan", "square.csv", "-o", "a.docx"], 2, "must end in"),
        (["plan", "square.csv", "-o", "a.gpx"], 2, "--datum"),
        (["plan", "square.csv", "-o", "no/a.png"], 2, "does not exist"),
        (["plan", "square.csv", "--endurance", "150"], 3, "out of range"),
        (["plan", *EXAMPLE, "--clearance", "40"], 3, "too narrow"),
        (["plan", *EXAMPLE, "--water", "b.kml"], 2, "only be given once"),
        ([], 2, "COMMAND"),
    ],
)
def test_a_fault_is_one_line_and_a_status(run, words, status, message):
    out, err = run(*words, status=status)
    assert not out
    assert message in err
    assert err.count("\n") == 1


def test_planning_needs_no_ros_and_after_compile_no_compiling(run):
    assert "The planner is compiled" in run("compile")[0]
    script = "import sys; sys.modules['rclpy'] = None; import usv_depso_planner.__main__"
    words = "plan", *EXAMPLE, "--endurance", "1300", "--algorithm", "de", "--time-limit", "0.2"
    done = subprocess.run([sys.executable, "-c", script, *words], capture_output=True, cwd=ROOT)
    assert (done.returncode, done.stderr) == (0, b"")


def test_the_planner_works_where_numba_is_switched_off(run):
    expected, _ = run("plan", *EXAMPLE)
    script = (
        "import sys, numba; from usv_depso_planner.cli import main; "
        "assert main(sys.argv[1:]) == 0 and numba.config.DISABLE_JIT"
    )
    done = subprocess.run(
        [sys.executable, "-c", script, "plan", *EXAMPLE],
        env=os.environ | {"NUMBA_DISABLE_JIT": "1"},
        capture_output=True,
        text=True,
        cwd=ROOT,
    )
    assert (done.returncode, done.stdout) == (0, expected), done.stderr


def test_machine_code_finds_a_folder_when_home_is_not_writable(tmp_path):
    (tmp_path / "file").touch()
    environment = os.environ | {"TMPDIR": str(tmp_path)}
    environment |= {"NUMBA_CACHE_DIR": "", "XDG_CACHE_HOME": str(tmp_path / "file")}
    script = "import usv_depso_planner.kernels.thread_pool as p; p._wait(p.np.zeros(3, int))"
    subprocess.run([sys.executable, "-c", script], env=environment, cwd=ROOT, check=True)
    assert list(tmp_path.glob("usv_depso_planner-*/*/*/*.nbi"))


def test_the_version_is_the_manifests():
    assert f"<version>{__version__}</version>" in (ROOT / "package.xml").read_text()


def test_the_reproduction_has_exact_optima_and_counts_crossings():
    points = np.random.default_rng(0).random((12, 2))
    assert optimal_length(points) == pytest.approx(shortest(distances(points)))
    pentagon = np.array([(np.cos(a), np.sin(a)) for a in np.arange(5) * 0.4 * np.pi])
    assert (crossings(pentagon, [0, 1, 2, 3, 4]), crossings(pentagon, [0, 2, 4, 1, 3])) == (0, 5)


def test_a_quick_reproduction_gives_three_tables_and_two_figures(run, tmp_path):
    out, _ = run("reproduce", "--quick")
    assert all(f"Table {number}" in out for number in (5, 6, 7))
    rows = [
        [cell.strip() for cell in row.split("|")] for row in out.splitlines() if " depso |" in row
    ]
    assert [row[4] for row in rows] == [row[6] for row in rows]  # The mean is the optimum.
    assert len(rows) == 5
    assert len(list((tmp_path / "reproduction").glob("figure-?.png"))) == 2
