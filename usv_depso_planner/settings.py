"""Every setting, defined once for the Python API, the command and the node."""

import math
import numbers
from dataclasses import dataclass, field, fields
from typing import Any, Literal

from .errors import InputError

ALGORITHMS = ("depso", "depso-paper", "pso", "de")

Kind = Literal["flag", "integer", "number", "text", "station", "pair", "texts"]


@dataclass(frozen=True)
class Option:
    """What the command and the node need to know of a setting, and the check of its values."""

    kind: Kind
    help: str
    metavar: str = ""
    low: float = -math.inf
    high: float = math.inf
    choices: tuple[str, ...] = ()

    def check(self, name: str, value: Any) -> Any:
        """The value in its proper type, or an InputError."""
        if self.kind == "flag" and value in (True, False):
            return bool(value)
        if self.kind == "integer" and self._in_range(value) and value == int(value):
            return int(value)
        if self.kind == "number" and self._in_range(value):
            return float(value)
        if self.kind == "text" and isinstance(value, str) and value in (self.choices or [value]):
            return value
        if (
            self.kind == "station"
            and isinstance(value, str | numbers.Integral)
            and not isinstance(value, bool)
        ):
            return value if isinstance(value, str) else int(value)
        items = value if hasattr(value, "__len__") and not isinstance(value, str) else [value]
        if self.kind == "pair" and len(items) == 2 and all(map(self._in_range, items)):
            return tuple(map(float, items))
        if self.kind == "texts" and all(isinstance(item, str) for item in items):
            return tuple(filter(None, items))
        raise InputError(f"{name} must be {self.expected}, not {value!r}")

    @property
    def expected(self) -> str:
        span = f"from {self.low:,.10g} to {self.high:,.10g}"
        return {
            "flag": "true or false",
            "integer": f"a whole number {span}",
            "number": f"a number {span}",
            "text": f"one of {', '.join(self.choices)}" if self.choices else "text",
            "station": "a station's name or index",
            "pair": f"two numbers, {self.metavar}, each {span}",
            "texts": "a list of texts",
        }[self.kind]

    def _in_range(self, value: Any) -> bool:
        is_number = isinstance(value, numbers.Real) and not isinstance(value, bool)
        return is_number and self.low <= value <= self.high


def option(default: Any, kind: Kind, help: str, metavar: str = "", **limits: Any) -> Any:
    """A field of an `Options` class. One whose default is None may be left unset."""
    return field(default=default, metadata={"option": Option(kind, help, metavar, **limits)})


@dataclass(frozen=True)
class Options:
    """A group of settings that checks itself."""

    @classmethod
    def described(cls) -> list[tuple[str, Option, Any]]:
        """The name, description and default of each."""
        return [(each.name, each.metadata["option"], each.default) for each in fields(cls)]

    def __post_init__(self) -> None:
        for name, described, default in self.described():
            value = getattr(self, name)
            if value is not None or default is not None:
                object.__setattr__(self, name, described.check(name, value))


@dataclass(frozen=True, kw_only=True)
class Settings(Options):
    """How to plan. Metres and seconds."""

    start: int | str | None = option(
        None, "station", "station to start at, by name or index; else home, else the first", "S"
    )
    end: int | str | None = option(None, "station", "station to end at; else the start", "S")
    open: bool = option(False, "flag", "end at whichever station makes the route shortest")

    algorithm: str = option("depso", "text", "how to order the stations", "A", choices=ALGORITHMS)
    time_limit: float = option(
        5.0, "number", "seconds that the search may take", "SEC", low=0.001, high=86_400
    )
    seed: int = option(0, "integer", "seed of the search", "N", low=0, high=2**63 - 1)
    threads: int | None = option(
        None, "integer", "threads to use; else one for each core", "N", low=1, high=1024
    )

    clearance: float = option(
        2.0, "number", "metres to keep from land and fences", "M", low=0, high=10_000
    )
    stand_off: float = option(
        0.0, "number", "metres to keep from the shore where there is room", "M", low=0, high=10_000
    )
    snap: float = option(
        0.0,
        "number",
        "move a station or home into the water if it is at most M ashore",
        "M",
        low=0,
        high=10_000,
    )
    draft: float | None = option(
        None, "number", "the least depth that the boat needs", "M", low=0.001, high=1000
    )
    water_level: float = option(
        0.0, "number", "metres of water above the zero of the depths", "M", low=-12_000, high=12_000
    )
    skip_unreachable: bool = option(
        False, "flag", "leave out stations that cannot be reached, and list them"
    )

    spacing: float | None = option(
        None, "number", "metres between the lines of a survey", "M", low=0.001, high=1e6
    )
    angle: float | None = option(
        None, "number", "their degrees from north; else the quickest", "DEG", low=-360, high=360
    )
    crosshatch: bool = option(False, "flag", "add survey lines at right angles")
    perimeter: bool = option(False, "flag", "add lines along the edge of the survey")
    run_in: float = option(
        0.0, "number", "metres to sail straight before and after the area", "M", low=0, high=10_000
    )

    speed: float = option(1.5, "number", "m/s through the water", "MPS", low=0.01, high=100)
    current: tuple[float, float] = option(
        (0.0, 0.0), "pair", "where the water flows to, in m/s", "EAST,NORTH", low=-100, high=100
    )
    dwell: float = option(
        0.0, "number", "seconds at each station that has no hold time", "SEC", low=0, high=1e7
    )
    endurance: float | None = option(
        None, "number", "seconds available for one trip from home", "SEC", low=0.001, high=1e9
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.open and self.end is not None:
            raise InputError("a route is either open or has an end, not both")
        if self.endurance is not None and (self.open or self.end is not None):
            raise InputError("with an endurance every sortie returns home: drop end and open")
        if (drift := math.hypot(*self.current)) >= self.speed:
            raise InputError(
                f"the current, {drift:g} m/s, is as fast as the boat, {self.speed:g} m/s, "
                "which could make no way against it"
            )
