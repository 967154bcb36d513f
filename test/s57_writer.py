"""Just enough of S-57 and ISO 8211 to write a small chart and its updates."""

import itertools
from struct import pack

import shapely

UNIT, FIELD = b"\x1f", b"\x1e"
OBJECTS = {"DEPARE": 42, "DRGARE": 46, "LNDARE": 71, "PILPNT": 90, "PONTON": 95, "WRECKS": 159}
ATTRIBUTES = {"DRVAL1": 87, "VALSOU": 179}
ISOLATED_NODE, CONNECTED_NODE, EDGE = 110, 120, 130
FORMATS = {
    "DSID": (
        "RCNM!RCID!EXPP!INTU!DSNM!EDTN!UPDN!UADT!ISDT!STED!PRSP!PSDN!PRED!PROF!AGEN!COMT",
        "b11,b14,2b11,3A,2A(8),R(4),b11,2A,b11,b12,A",
    ),
    "DSSI": ("DSTR!AALL!NALL!NOMR!NOCR!NOGR!NOLR!NOIN!NOCN!NOED!NOFA", "3b11,8b14"),
    "DSPM": (
        "RCNM!RCID!HDAT!VDAT!SDAT!CSCL!DUNI!HUNI!PUNI!COUN!COMF!SOMF!COMT",
        "b11,b14,3b11,b14,4b11,2b14,A",
    ),
    "VRID": ("RCNM!RCID!RVER!RUIN", "b11,b14,b12,b11"),
    "VRPT": ("*NAME!ORNT!USAG!TOPI!MASK", "B(40),4b11"),
    "SG2D": ("*YCOO!XCOO", "2b24"),
    "FRID": ("RCNM!RCID!PRIM!GRUP!OBJL!RVER!RUIN", "b11,b14,2b11,2b12,b11"),
    "FOID": ("AGEN!FIDN!FIDS", "b12,b14,b12"),
    "ATTF": ("*ATTL!ATVL", "b12,A"),
    "FSPT": ("*NAME!ORNT!USAG!MASK", "B(40),3b11"),
}


def record(fields, kind=" D     ", characters="   "):
    bodies = [body + FIELD for body in fields.values()]
    starts = itertools.accumulate(map(len, bodies), initial=0)
    entries = zip(fields, bodies, starts, strict=False)
    directory = "".join(f"{tag}{len(body):03}{start:04}" for tag, body, start in entries)
    base = 24 + len(directory) + 1
    leader = f"{base + sum(map(len, bodies)):05}{kind}{base:05}{characters}3404"
    return (leader + directory).encode() + FIELD + b"".join(bodies)


def definitions():
    fields = {"0000": b"0000;&   " + UNIT, "0001": b"0500;&   Record" + 2 * UNIT + b"(b12)"}
    for tag, (names, formats) in FORMATS.items():
        controls = "2600" if names.startswith("*") else "1600"
        fields[tag] = f"{controls};&   {tag}\x1f{names}\x1f({formats})".encode()
    return record(fields, "3LE1 09", " ! ")


def cell(*features, update=0, edition=1):
    """From triples of an object's acronym, its shape in degrees, and its attributes."""
    numbers, vectors, objects = itertools.count(1000 * update + 1), [], []

    def vector(kind, points, **more):
        name = pack("<BI", kind, next(numbers))
        places = b"".join(pack("<ii", round(y * 1e7), round(x * 1e7)) for x, y in points)
        vectors.append(
            {"VRID": name + pack("<HB", 1, 1), **more} | ({"SG2D": places} if places else {})
        )
        return name

    for acronym, shape, attributes in features:
        dimensions, points = shapely.get_dimensions(shape), shapely.get_coordinates(shape)
        if dimensions:
            first = vector(CONNECTED_NODE, points[:1])
            last = first if dimensions == 2 else vector(CONNECTED_NODE, points[-1:])
            ends = first + bytes([255, 255, 1, 255]) + last + bytes([255, 255, 2, 255])
            name = vector(EDGE, points[1:-1], VRPT=ends)
        else:
            name = vector(ISOLATED_NODE, points)
        number = next(numbers)
        values = (pack("<H", ATTRIBUTES[k]) + str(v).encode() + UNIT for k, v in attributes.items())
        objects.append(
            {
                "FRID": pack("<BIBBHHB", 100, number, dimensions + 1, 2, OBJECTS[acronym], 1, 1),
                "FOID": pack("<HIH", 1, number, 1),
                **({"ATTF": b"".join(values)} if attributes else {}),
                "FSPT": name + bytes([1, 1, 255]),
            }
        )
    about = f"XX5TEST.{update:03}\x1f{edition}\x1f{update}\x1f202601012026010103.1".encode()
    head = [
        {
            "DSID": pack("<BIBB", 10, 1, 1, 5) + about + b"\1\x1f2.0\x1f\1\1\0\x1f",
            "DSSI": pack("<3B8I", 2, 1, 1, 0, 0, len(objects), 0, 0, 0, 0, 0),
        },
        {"DSPM": pack("<BI3BI4B2I", 20, 1, 2, 16, 12, 10_000, 1, 1, 1, 1, 10**7, 10) + UNIT},
    ]
    records = [*head[: 1 if update else 2], *vectors, *objects]
    return definitions() + b"".join(
        record({"0001": pack("<H", number), **fields}) for number, fields in enumerate(records, 1)
    )
