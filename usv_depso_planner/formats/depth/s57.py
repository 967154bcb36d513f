"""What the layers of an S-57 chart mean to a boat. Its depths are in metres below chart datum."""

import numpy as np
import shapely

from ...chart.depth import LAND
from ...chart.depth.areas import DepthAreas
from ...chart.depth.plane import Plane
from ...chart.frame import Floats, Shapes
from ...errors import InputError, counted
from ..gis.gdal import Layer, read_layers
from ..text.raw_file import RawFile
from .features import SPOT_M

AREAS = "DEPARE DRGARE"
"""Depth areas and dredged areas, whose least depth is DRVAL1."""
STRUCTURES = (
    "LNDARE SLCONS PONTON PILPNT MORFAC HULKES FLODOC DRYDOC GATCON DAMCON DYKCON CAUSWY PYLONS "
    "OFSPLF LOGPON OILBAR FSHFAC MARCUL FNCLNE BCNCAR BCNISD BCNLAT BCNSAW BCNSPP"
)
"""Land, piers, pontoons, piles, docks, dams, booms, fish farms and beacons."""
DANGERS = "WRECKS UWTROC OBSTRN BOYCAR BOYINB BOYISD BOYLAT BOYSAW BOYSPP"
"""Of unknown size, and as deep as VALSOU if they have one: wrecks, rocks and buoys."""
STRUCTURE_M = 0.5
"""Half the width of a structure that is drawn as a line or a point."""
METRES = 1
"""As the chart's unit of depths."""


def read(source: RawFile) -> DepthAreas:
    names = f"DSID SOUNDG {AREAS} {STRUCTURES} {DANGERS}".split()
    layers = {layer.name: layer for layer in read_layers(source, names)}
    header = {key: values[0] for key, values in layers["DSID"].fields.items()}
    if header["DSPM_DUNI"] != METRES:
        raise InputError("its depths are not in metres, as those of an ENC have to be")
    shapes, depths = _features(layers, AREAS, "DRVAL1")
    is_area = shapely.get_dimensions(shapes) == 2
    if not is_area.any():
        raise InputError("the chart has no depth areas")
    description = (
        f"an S-57 chart, edition {header['DSID_EDTN']} with "
        f"{counted(int(header['DSID_UPDN'] or 0), 'update')}, in metres below chart datum"
    )
    soundings, less = _soundings(layers, DepthAreas(shapes[is_area], depths[is_area], True, ""))
    chart = DepthAreas(shapes[is_area], depths[is_area], True, description)
    plane = Plane.about(shapes, geographic=True)
    chart.add_hazards(plane.widened(soundings, SPOT_M), less)
    for kinds, field, half_width in ((STRUCTURES, "", STRUCTURE_M), (DANGERS, "VALSOU", SPOT_M)):
        shapes, depths = _features(layers, kinds, field)
        is_thin = shapely.get_dimensions(shapes) < 2
        shapes[is_thin] = plane.widened(shapes[is_thin], half_width)
        chart.add_hazards(shapes, depths)
    return chart


def _features(layers: dict[str, Layer], kinds: str, field: str) -> tuple[Shapes, Floats]:
    """What has no depth is as good as land."""
    shapes, depths = [np.empty(0, object)], [np.empty(0)]
    for layer in (layers[kind] for kind in kinds.split() if kind in layers):
        values = layer.fields.get(field, np.full(len(layer.shapes), np.nan)).astype(float)
        drawn = shapely.get_num_coordinates(layer.shapes) > 0
        shapes.append(shapely.make_valid(shapely.force_2d(layer.shapes[drawn])))
        depths.append(np.where(np.isnan(values), LAND, values)[drawn])
    return np.concatenate(shapes), np.concatenate(depths)


def _soundings(layers: dict[str, Layer], areas: DepthAreas) -> tuple[Shapes, Floats]:
    """Those that are shallower than the area that they lie in."""
    drawn = layers["SOUNDG"].shapes if "SOUNDG" in layers else np.empty(0, object)
    spots = shapely.get_coordinates(drawn, include_z=True)
    shoal = spots[spots[:, 2] < areas.at(spots[:, :2])] if len(spots) else spots
    return shapely.points(shoal[:, :2]), shoal[:, 2]
