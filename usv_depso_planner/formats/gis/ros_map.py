"""A ROS map: a YAML file that names an image. Pixels mean what they do to Nav2's map_server."""

import io
import warnings
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...chart.grid import grid_zone
from ...errors import InputError, at, shown
from ...limits import MAX_FILE_BYTES
from ...model import Zone
from ..text.documents import as_list, load_yaml
from ..text.raw_file import RawFile, damaged
from ..text.values import number

SUFFIXES = (".yaml", ".yml")
_IMAGE_FORMATS = ("PPM", "PNG", "BMP", "JPEG", "GIF", "TIFF")
_NEGATE = {"0": False, "false": False, "no": False, "1": True, "true": True, "yes": True}
_Mask = NDArray[np.bool_]


def is_map(document: Any) -> bool:
    return isinstance(document, dict) and "image" in document


def image_of(path: Path) -> Path | None:
    """The image that this file names, if it is a readable map."""
    try:
        document = load_yaml(RawFile.load(path).text) if path.suffix.lower() in SUFFIXES else None
    except InputError:
        return None
    return _image_path(document, path) if document and is_map(document) else None


def read(document: dict[str, Any], path: Path, *, keep_in: bool, unknown_is_free: bool) -> Zone:
    resolution = _setting(document, "resolution")
    origin = [number(value, "origin") for value in as_list(document.get("origin"), "origin")]
    if len(origin) != 3:
        raise InputError(f"origin should be [x, y, yaw], not {shown(origin)}")
    free_shades, unknown_shades = _shades(document)
    with at(f"its image {shown(document['image'])}"):
        grey, transparent = _pixels(RawFile.load(_image_path(document, path)))
    free, unknown = free_shades[grey], unknown_shades[grey]
    if _mode(document) != "raw":
        free, unknown = free & ~transparent, unknown | transparent
    blocked = ~(free | unknown) if unknown_is_free else ~free
    if keep_in and blocked.all():
        raise InputError("the map has no free cell; check its negate and free_thresh")
    x, y, yaw = origin
    return grid_zone(blocked[::-1], resolution, (x, y, yaw), keep_in=keep_in, source=path.name)


def _image_path(document: dict[str, Any], path: Path) -> Path:
    return path.parent / str(document["image"])


def _setting(document: dict[str, Any], key: str) -> float:
    if key not in document:
        raise InputError(f"the map has no {key}")
    return number(document[key], key)


def _mode(document: dict[str, Any]) -> str:
    mode = str(document.get("mode", "trinary")).lower()
    if mode not in ("trinary", "scale", "raw"):
        raise InputError(f"mode {shown(mode)} is not trinary, scale or raw")
    return mode


def _shades(document: dict[str, Any]) -> tuple[_Mask, _Mask]:
    """Which of the 256 greys are free, and which unknown. A partly occupied one is neither."""
    shades, mode = np.arange(256), _mode(document)
    if mode == "raw":
        return shades == 0, shades > 100
    negate = _NEGATE.get(str(document.get("negate", 0)).lower())
    if negate is None:
        raise InputError(f"negate should be 0 or 1, not {shown(document['negate'])}")
    low, high = _setting(document, "free_thresh"), _setting(document, "occupied_thresh")
    if not 0 <= low <= high <= 1:
        raise InputError(f"free_thresh {low} and occupied_thresh {high} must rise within 0 to 1")
    occupancy = (shades if negate else 255 - shades) / 255
    return occupancy <= low, (occupancy > low) & (occupancy < high) & (mode == "trinary")


def _pixels(source: RawFile) -> tuple[NDArray[np.uint8], _Mask]:
    """Each pixel's grey, and whether it is at all transparent. Row 0 is the top."""
    from PIL import Image

    with damaged("image"), warnings.catch_warnings():
        warnings.simplefilter("ignore")  # about size, which is checked here
        try:
            image = Image.open(io.BytesIO(source.data), formats=_IMAGE_FORMATS)
        except Image.UnidentifiedImageError:
            raise InputError("it is not a PGM, PNG, BMP, JPEG, GIF or TIFF image") from None
        if image.width * image.height > MAX_FILE_BYTES:
            size = f"{image.width:,} x {image.height:,}"
            raise InputError(f"it has {size} pixels; the limit is {MAX_FILE_BYTES:,}")
        if image.mode.startswith("I"):  # 16 bits, which `convert` would clip
            grey = (np.asarray(image) >> 8).astype(np.uint8)
            return grey, np.zeros(grey.shape, dtype=bool)
        has_alpha = "A" in image.getbands() or "transparency" in image.info
        pixels = np.asarray((image.convert("RGBA") if has_alpha else image).convert("LA"))
    return pixels[..., 0], pixels[..., 1] < 255
