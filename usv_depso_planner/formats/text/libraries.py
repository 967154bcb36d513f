"""Libraries that only some formats need. They are slow to load, and a ROS system may lack them."""

import importlib
from typing import Any

from ...errors import InputError


def require(module: str, package: str, purpose: str) -> Any:
    """Import a module of a PyPI package. `purpose` starts the message: "reading a GeoTIFF"."""
    try:
        return importlib.import_module(module)
    except ImportError as error:
        raise InputError(
            f"{purpose} needs the Python package {package} ({error}): "
            f"install it with `pip install {package}`"
        ) from None
