"""The coordinate system in which a file's stations are meant."""

import re

import numpy as np

from ...chart.frame import Floats
from ...errors import InputError, shown
from ..contents import LOCAL, WGS84, Contents
from ..crs import convert, fits_degrees, is_projected, looks_like_degrees

_OLD_DATUM = re.compile(
    r"NAD[ _-]?(19)?27|ED[ _-]?(19)?50|OSGB[ _-]?(19)?36|AGD[ _-]?(66|84)", re.I
)
_SAME_DEGREES = 0.02
"""Two datums put the same numbers no farther apart."""


def choose_crs(contents: Contents, option: str | None) -> str:
    """`option` is the value of `--crs`."""
    if contents.doubt and not option:
        raise InputError(contents.doubt)
    if contents.crs and not (contents.claimed and option == LOCAL):
        if option and option != contents.crs:
            contents.warn("--crs is not used for it, as the file says what its coordinates are")
        crs = contents.crs
    else:
        crs = _undeclared(contents, option)
    if crs != LOCAL and crs != option:
        _warn_of_old_datums(contents)
    return crs


def _undeclared(contents: Contents, option: str | None) -> str:
    written = np.array([(place.x, place.y) for place in contents.all_places])
    crs = option or contents.default_crs
    if contents.default_crs not in (LOCAL, WGS84):
        _note_zone(written[:1], contents, option)
    elif contents.unit_m or option == LOCAL:
        pass
    elif crs == LOCAL or (looks_like_degrees(written) and is_projected(crs)):
        return WGS84 if _are_degrees(written, contents) else crs
    return crs


def _note_zone(first: Floats, contents: Contents, option: str | None) -> None:
    zone = contents.default_crs
    if not option:
        contents.warn(
            f"x and y are read as {zone}, by their UTM zone; give --crs for another datum "
            "than WGS 84"
        )
    elif option not in (LOCAL, zone):
        where = contents.all_places[0].where
        ours, theirs = (convert(first, crs, lambda _: where) for crs in (zone, option))
        if np.abs(ours - theirs).max() > _SAME_DEGREES:
            contents.warn(f"--crs is used, though the UTM zone in the file says {zone}")


def _are_degrees(written: Floats, contents: Contents) -> bool:
    """Whether x and y that should be metres are degrees. Raises InputError if they may be."""
    extent = np.ptp(written, axis=0).max()
    if not looks_like_degrees(written) or extent == 0:
        if looks_like_degrees(written) or _may_be_a_country(written):
            contents.warn(
                "x and y are read as metres but look like degrees; "
                "give --crs EPSG:4326 if they are longitude and latitude"
            )
        return False
    if extent < 1 and fits_degrees(written) and _has_decimals(written, 2):
        contents.warn(
            "x is read as longitude and y as latitude, as in metres the stations would lie within "
            "1 m; give --crs EPSG:4326 to confirm it, --columns lat=X,lon=Y for the other way "
            "round, or --crs local for metres"
        )
        return True
    order = "--crs EPSG:4326 if x is the longitude, " if fits_degrees(written) else ""
    raise InputError(
        f"x and y look like degrees, and as metres would lie within {extent:.2g} m: give {order}"
        "--columns lat=X,lon=Y if x is the latitude, or --crs local if they are metres"
    )


def _may_be_a_country(written: Floats) -> bool:
    """Whether the values fit degrees, are as precise, and lie well away from the origin."""
    apart = (np.abs(written).min(axis=0) > np.ptp(written, axis=0)).any()
    return bool(len(written) > 2 and apart and fits_degrees(written) and _has_decimals(written, 4))


def _has_decimals(written: Floats, least: int) -> bool:
    return not np.allclose(written, written.round(least - 1), rtol=0, atol=1e-9)


def _warn_of_old_datums(contents: Contents) -> None:
    """NAD 83 and ETRS 89 are within two metres of WGS 84. Those before them are not."""
    headings = [each for each in contents.all_places[0].properties if "datum" in each.lower()]
    for place in contents.places if headings and not contents.claimed else []:
        for heading in headings:
            if found := _OLD_DATUM.search(str(place.properties.get(heading))):
                contents.warn(
                    f"positions on the datum {shown(found[0])} are read as WGS 84, which may put "
                    "them 100 m or more off; convert them",
                    place.where,
                )
