import numpy as np
import pytest

from usv_depso_planner.errors import InputError
from usv_depso_planner.formats.depth.options import DepthOptions
from usv_depso_planner.formats.depth.reader import read_depth_zone


class Read:
    def __init__(self, path, *, local=True, crs=None, columns=None, **options):
        options = DepthOptions(depth=str(path), **options)
        zone, warnings = read_depth_zone(
            options, crs=crs, columns=columns, local=local, has_shore=True
        )
        self.depths, self.warnings = zone.depths, "\n".join(warnings)

    def at(self, *points):
        return pytest.approx(
            self.depths.at(np.array(points, float)).tolist(), nan_ok=True, abs=1e-6
        )


@pytest.fixture
def depths(save):
    def depths(name, content=None, **options):
        return Read(name if content is None else save(name, content), **options)

    return depths


@pytest.fixture
def refused(depths):
    def refused(name, content=None, **options):
        with pytest.raises(InputError) as caught:
            depths(name, content, **options)
        assert str(name) in str(caught.value)
        return str(caught.value)

    return refused
