"""`colcon build`, then the README's `ros2` lines as they are printed."""

import re
import shutil
import subprocess
import sys
from importlib.util import find_spec

import pytest
from scenes import ROOT

pytestmark = pytest.mark.skipif(
    not (shutil.which("ros2") and find_spec("colcon_core")), reason="needs ros2 and colcon"
)
LAUNCH, PUBLISH, CALL, SIMULATE = re.findall(
    r"^ros2 .*", (ROOT / "README.md").read_text(), re.MULTILINE
)


@pytest.fixture(scope="module")
def shell(tmp_path_factory):
    """Turns a line into the command that runs it in a freshly built workspace."""
    workspace = tmp_path_factory.mktemp("workspace")
    shutil.copytree(ROOT, workspace / "src/planner", ignore=shutil.ignore_patterns(".*", "build"))
    subprocess.run([sys.executable, "-m", "colcon", "build"], cwd=workspace, check=True)
    return lambda line: ["bash", "-c", f"source {workspace}/install/setup.bash && exec {line}"]


@pytest.fixture(autouse=True)
def stop_the_daemon(domain):
    yield
    subprocess.run(["ros2", "daemon", "stop"], check=True)


def test_launch_publish_and_call(domain, shell):
    reports = domain.reports()
    launch = domain.run(*shell(LAUNCH))
    domain.wait(lambda: reports)
    subprocess.run(shell(PUBLISH), check=True, timeout=60)
    answer = subprocess.check_output(shell(CALL), text=True, timeout=120)
    assert "success=True, message='4 stations, closed route: 280.0 m" in answer
    assert domain.stop(launch) == 0


def test_launch_arguments_reach_the_node(domain, shell):
    reports, stations = domain.reports("/usv1/usv_depso_planner"), ROOT / "examples/stations.csv"
    domain.run(*shell(f"{LAUNCH} namespace:=usv1 use_sim_time:=true mission_file:={stations}"))
    assert len(domain.wait(lambda: reports and reports[-1]["order"])) == 14


def test_the_simulated_boat_sets_sail(domain, shell):
    reports = domain.reports()
    domain.run(*shell(SIMULATE))
    domain.wait(lambda: reports and reports[-1]["visited"])
    assert (reports[-1]["datum_source"], reports[-1]["error"]) == ("fix and odometry", None)
