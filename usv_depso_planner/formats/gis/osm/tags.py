"""What OpenStreetMap's tags mean to a boat."""

from typing import Literal

from ...contents import Properties

Meaning = Literal["coast", "obstacle", "water", "land", "other", "untagged"]
UNTAGGED = "untagged"
_ANY = None
_MEANINGS: list[tuple[Meaning, str, str | None]] = [
    ("coast", "natural", "coastline"),
    ("obstacle", "place", "island islet"),
    ("obstacle", "man_made", "pier breakwater groyne dyke quay jetty dolphin offshore_platform"),
    ("obstacle", "waterway", "dam weir lock_gate sluice_gate waterfall floating_barrier"),
    ("obstacle", "natural", "reef rock stone shoal bare_rock"),
    ("obstacle", "wetland", "reedbed"),
    ("obstacle", "historic", "wreck"),
    ("obstacle", "landuse", "aquaculture"),
    ("obstacle", "leisure", "swimming_area"),
    ("obstacle", "bridge:support", _ANY),
    ("obstacle", "building", _ANY),
    ("water", "natural", "water"),
    ("water", "waterway", "riverbank dock"),
    ("water", "landuse", "reservoir basin"),
    ("water", "water", "lake pond reservoir river canal lagoon oxbow basin harbour"),
    (
        "obstacle",
        "seamark:type",
        "rock wreck obstruction pile mooring pontoon hulk platform pylon marine_farm "
        "shoreline_construction light_float light_vessel buoy beacon",
    ),
    ("obstacle", "barrier", _ANY),
    ("obstacle", "power", "tower pole"),
    ("land", "natural", "wood scrub heath grassland beach sand shingle mud wetland"),
    ("land", "landuse", _ANY),
]
"""The first that fits counts. "buoy" stands for "buoy_lateral" and its like too."""
_TOPICS = (
    "man_made natural waterway seamark:type highway railway leisure amenity boundary route power "
    "place tourism historic military shop"
)
_REMARKS = ("created_by", "source", "note", "fixme", "name", "ref", "type", "area", "description")
_LINEAR = ("barrier", "highway", "railway", "route", "power")


def classify(tags: Properties) -> tuple[Meaning, str]:
    """What an element means, and the tag that says so, which names its layer."""
    if tags.get("man_made") == "monitoring_station" and "seamark:type" not in tags:
        return "obstacle" if "building" in tags else "other", "man_made=monitoring_station"
    is_hidden = tags.get("location") in ("underground", "overhead") or _has(tags, "tunnel")
    for meaning, key, values in _MEANINGS:
        if not _has(tags, key):
            continue
        value = str(tags[key])
        kind = value.partition("_")[0] if value.startswith(("buoy_", "beacon_")) else value
        if values is _ANY or kind in values.split():
            return "other" if is_hidden else meaning, f"{key}={value}"
    keys = [key for key in (*_TOPICS.split(), *tags) if tags.get(key)]
    topic = next((key for key in keys if key.partition(":")[0] not in _REMARKS), None)
    return ("other", f"{topic}={tags[topic]}") if topic else ("untagged", UNTAGGED)


def is_area(tags: Properties) -> bool:
    """Whether a closed way stands for what it encloses, and not for a line such as a fence."""
    if "area" in tags:
        return bool(tags["area"] != "no")
    meaning, layer = classify(tags)
    return meaning != "coast" and layer.partition("=")[0] not in _LINEAR


def _has(tags: Properties, key: str) -> bool:
    return tags.get(key) not in (None, "", "no")
