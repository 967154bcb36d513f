"""What can be added to a mission for an autopilot that sails alone."""

import re
from dataclasses import dataclass
from typing import NamedTuple

from ...errors import InputError, listed, shown
from ...model import Command, Mission
from ...settings import Options, option
from .commands import SETTLING_S, Cmd, command, delays_s

SERVOS, RELAYS, PULSES_US = range(1, 33), range(16), range(500, 2501)
SHORTEST_SAMPLE_S = 1.0


class Sampler(NamedTuple):
    on: Command
    off: Command


@dataclass(frozen=True, kw_only=True)
class AutopilotOptions(Options):
    """For `.plan` and `.waypoints`."""

    fence: int | None = option(
        None, "integer", "write a fence of at most N points round the route", "N", low=3, high=9999
    )
    sampler: str | None = option(
        None,
        "text",
        "switch this on for each station's hold time: relay:N, or servo:N:ON:OFF in microseconds",
        "OUTPUT",
    )
    loiter: bool = option(False, "flag", "keep position at the end, instead of drifting")

    @property
    def given(self) -> list[str]:
        """The names of those that are in use."""
        return [name for name, _, default in self.described() if getattr(self, name) != default]

    def check_holds(self, mission: Mission, dwell: float) -> None:
        """Raise InputError unless the sampler has time to run. `dwell` is the default hold time."""
        if self.sampler is None:
            return
        parse_sampler(self.sampler)
        needed = SETTLING_S + SHORTEST_SAMPLE_S
        hurried = [
            station.name
            for station in mission.stations
            if (dwell if station.dwell is None else station.dwell)
            < needed + delays_s(station.commands)
        ]
        if hurried:
            raise InputError(
                f"the sampler needs a hold time of at least {needed:g} s, besides the delays of a "
                f"station's own commands, at {listed(hurried)}; give --dwell, or a longer hold "
                "time in the file"
            )


def parse_sampler(text: str) -> Sampler:
    kind, *parts = text.lower().split(":")
    match kind, [int(part) if re.fullmatch("[0-9]{1,4}", part) else None for part in parts]:
        case "relay", [relay] if relay in RELAYS:
            return Sampler(command(Cmd.DO_SET_RELAY, relay, 1), command(Cmd.DO_SET_RELAY, relay, 0))
        case "servo", [servo, on, off] if servo in SERVOS and on in PULSES_US and off in PULSES_US:
            return Sampler(*(command(Cmd.DO_SET_SERVO, servo, pulse) for pulse in (on, off)))
    raise InputError(
        f"sampler must be relay:N with N {_span(RELAYS)}, or servo:N:ON:OFF with N {_span(SERVOS)} "
        f"and pulses {_span(PULSES_US)} microseconds, not {shown(text)}"
    )


def _span(values: range) -> str:
    return f"from {values[0]} to {values[-1]}"
