"""The navigator's states, and what moves it between them. docs/voyage.md draws them."""

from enum import Enum, auto


class Phase(Enum):
    """What the mission asks of the boat. It is stored, and only an Event changes it."""

    SAILING = "sailing"
    HOLDING = "holding"
    RECALLED = "recalled"
    LOW_BATTERY = "low battery"
    WAITING = "waiting"
    DONE = "done"


class Event(Enum):
    HOLD_BEGINS = auto()
    HOLD_ENDS = auto()
    SORTIE_ENDS = auto()
    MISSION_ENDS = auto()
    BATTERY_RUNS_LOW = auto()
    RETURN_HOME = auto()
    RESUME = auto()
    RESTART = auto()
    NEW_STATIONS = auto()
    SKIPPED_STATIONS_OPEN_UP = auto()


WORKING = (Phase.SAILING, Phase.HOLDING)
RETURNING = (Phase.RECALLED, Phase.LOW_BATTERY)
AT_REST = (Phase.WAITING, Phase.DONE)

TRANSITIONS: dict[Event, tuple[tuple[Phase, ...], Phase]] = {
    Event.HOLD_BEGINS: ((Phase.SAILING,), Phase.HOLDING),
    Event.HOLD_ENDS: ((Phase.HOLDING,), Phase.SAILING),
    Event.SORTIE_ENDS: ((Phase.SAILING, *RETURNING), Phase.WAITING),
    Event.MISSION_ENDS: ((Phase.SAILING, *RETURNING), Phase.DONE),
    Event.BATTERY_RUNS_LOW: (WORKING, Phase.LOW_BATTERY),
    Event.RETURN_HOME: (tuple(Phase), Phase.RECALLED),
    Event.RESUME: ((*RETURNING, Phase.WAITING), Phase.SAILING),
    Event.RESTART: (tuple(Phase), Phase.SAILING),
    Event.NEW_STATIONS: ((Phase.DONE,), Phase.SAILING),
    # Not SAILING, as somebody may be lifting the boat out.
    Event.SKIPPED_STATIONS_OPEN_UP: ((Phase.DONE,), Phase.WAITING),
}
"""The phases in which each event counts, and the one it leads to. Elsewhere it changes nothing."""


def next_phase(phase: Phase, event: Event) -> Phase:
    before, after = TRANSITIONS[event]
    return after if phase in before else phase


class State(str, Enum):
    """What the operator is told: the phase, as far as a plan and a position allow it."""

    IDLE = "idle"
    PLANNING = "planning"
    BLOCKED = "blocked"
    READY = "ready"
    SAILING = "sailing"
    HOLDING = "holding"
    RETURNING = "returning"
    WAITING = "waiting"
    DONE = "done"


def state_without_plan(*, is_planning: bool, has_stations: bool) -> State:
    if is_planning:
        return State.PLANNING
    return State.BLOCKED if has_stations else State.IDLE


def state_with_plan(phase: Phase, *, has_position: bool, heads_home: bool) -> State:
    if phase in AT_REST:
        return State(phase.value)
    if not has_position:
        return State.READY
    if phase is Phase.HOLDING:
        return State.HOLDING
    return State.RETURNING if heads_home else State.SAILING
