import pytest

from usv_depso_planner.planner.warm_up import warm_up
from usv_depso_planner.ros.local_domain import LocalDomain


@pytest.fixture
def domain():
    warm_up()  # Compiles here, so that no node has to.
    with LocalDomain() as domain:
        yield domain
        assert "Traceback" not in domain.log
