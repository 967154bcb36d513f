import pytest

from usv_depso_planner.ros.harbour import Harbour
from usv_depso_planner.warm_up import warm_up


@pytest.fixture
def harbour():
    warm_up()  # Compiles here, so that no node has to.
    with Harbour() as harbour:
        yield harbour
        assert "Traceback" not in harbour.log
