import pytest

from usv_depso_planner.planner.warm_up import warm_up
from usv_depso_planner.ros.local_domain import Harbour


@pytest.fixture
def harbour():
    warm_up()  # Compiles here, so that no node has to.
    with Harbour() as harbour:
        yield harbour
        assert "Traceback" not in harbour.log
