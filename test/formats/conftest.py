import pytest

from usv_depso_planner.errors import InputError
from usv_depso_planner.formats import read_mission


@pytest.fixture
def save(tmp_path):
    """Save text or bytes under a name and return the path."""

    def save(name, content):
        path = tmp_path / name
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    return save


@pytest.fixture
def read(save):
    return lambda name, content, **options: read_mission(save(name, content), **options)


@pytest.fixture
def refusal(read):
    """The message with which a mission file is refused. It always names the file."""

    def refusal(name, content, **options):
        with pytest.raises(InputError, match=name) as caught:
            read(name, content, **options)
        return str(caught.value)

    return refusal
