"""A file of depths as a zone."""

import shapely

from ...chart.depth import Depths
from ...chart.depth.zone import DepthZone
from ...errors import at
from ..contents import Contents
from ..crs import normalised
from ..detect import read_contents
from ..gis.datasets import is_grid
from ..gis.gdal import is_s57
from ..selection import Selection, split_layer
from ..text.raw_file import RawFile
from . import features, grids, s57
from .options import DepthOptions
from .request import DepthRequest


def read_depth_zone(
    options: DepthOptions, *, crs: str | None, columns: str | None, local: bool, has_shore: bool
) -> tuple[DepthZone, tuple[str, ...]]:
    """The zone of `options.depth`, and any warnings."""
    assert options.depth
    (file, layer), notes = split_layer(options.depth), Contents()
    crs = normalised(crs) if crs else None
    request = DepthRequest(options, layer, columns, crs, local, has_shore, notes.warn)
    with at(options.depth):
        depths, warnings = _read(RawFile.load(file), request)
    if options.no_data_is_deep and not has_shore:
        notes.warn("land that it has no data for counts as deep water; give --water too")
    zone = DepthZone(
        shapely.MultiPolygon() if options.no_data_is_deep else depths.outline(),
        keep_in=not options.no_data_is_deep,
        geographic=depths.geographic,
        source=file.name,
        depths=depths,
    )
    return zone, (*warnings, *notes.warnings(file.name))


def _read(source: RawFile, request: DepthRequest) -> tuple[Depths, tuple[str, ...]]:
    if is_grid(source):
        return grids.read(source, request), ()
    if is_s57(source) and not request.layer:
        return s57.read(source), ()
    contents = read_contents(source, Selection("depths", request.layer, request.columns))
    return features.read(contents, request), contents.warnings(source.path.name)
