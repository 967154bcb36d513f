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


class Mode(Enum):
    """Whether the operator lets the boat do that."""

    NOT_STARTED = auto()
    RUNNING = auto()
    PAUSED = auto()


class Event(Enum):
    HOLD_BEGINS = auto()
    DWELL_ENDS = auto()
    SAMPLER_TIMES_OUT = auto()
    HOLD_IS_GIVEN_UP = auto()
    STATION_IS_REMOVED = auto()
    SORTIE_ENDS = auto()
    MISSION_ENDS = auto()
    BATTERY_RUNS_LOW = auto()
    NEW_STATIONS = auto()
    SKIPPED_STATIONS_OPEN_UP = auto()
    AUTO_START = auto()
    # The operator's and the sampler's calls
    SAMPLED = auto()
    SKIP = auto()
    RETURN_HOME = auto()
    PAUSE = auto()
    CONTINUE = auto()
    RESUME = auto()
    RESTART = auto()


WORKING = (Phase.SAILING, Phase.HOLDING)
RETURNING = (Phase.RECALLED, Phase.LOW_BATTERY)
AT_REST = (Phase.WAITING, Phase.DONE)

TRANSITIONS: dict[Event, tuple[tuple[Phase, ...], Phase]] = {
    Event.HOLD_BEGINS: ((Phase.SAILING,), Phase.HOLDING),
    Event.DWELL_ENDS: ((Phase.HOLDING,), Phase.SAILING),
    Event.SAMPLED: ((Phase.HOLDING,), Phase.SAILING),
    Event.SAMPLER_TIMES_OUT: ((Phase.HOLDING,), Phase.SAILING),
    Event.SKIP: ((Phase.HOLDING,), Phase.SAILING),
    Event.HOLD_IS_GIVEN_UP: ((Phase.HOLDING,), Phase.SAILING),
    Event.STATION_IS_REMOVED: ((Phase.HOLDING,), Phase.SAILING),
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


MODE_TRANSITIONS: dict[Event, tuple[tuple[Mode, ...], Mode]] = {
    Event.AUTO_START: ((Mode.NOT_STARTED,), Mode.RUNNING),
    Event.PAUSE: (tuple(Mode), Mode.PAUSED),
    Event.CONTINUE: (tuple(Mode), Mode.RUNNING),
    Event.RESUME: (tuple(Mode), Mode.RUNNING),
    Event.RETURN_HOME: (tuple(Mode), Mode.RUNNING),
    Event.NEW_STATIONS: ((Mode.RUNNING,), Mode.NOT_STARTED),
}


def transition(phase: Phase, mode: Mode, event: Event) -> tuple[Phase, Mode]:
    phases, next_phase = TRANSITIONS.get(event, ((), phase))
    modes, next_mode = MODE_TRANSITIONS.get(event, ((), mode))
    return next_phase if phase in phases else phase, next_mode if mode in modes else mode


class State(str, Enum):
    """What the operator is told: phase and mode, as far as a plan and a position allow it."""

    IDLE = "idle"
    PLANNING = "planning"
    BLOCKED = "blocked"
    READY = "ready"
    SAILING = "sailing"
    HOLDING = "holding"
    RETURNING = "returning"
    WAITING = "waiting"
    DONE = "done"
    PAUSED = "paused"


def state_without_plan(mode: Mode, *, is_planning: bool, has_stations: bool) -> State:
    if mode is Mode.PAUSED:
        return State.PAUSED
    if is_planning:
        return State.PLANNING
    return State.BLOCKED if has_stations else State.IDLE


def state_with_plan(phase: Phase, mode: Mode, *, has_position: bool, heads_home: bool) -> State:
    if mode is Mode.PAUSED:
        return State.PAUSED
    if phase is Phase.DONE:
        return State.DONE
    if phase is Phase.WAITING or mode is Mode.NOT_STARTED:
        return State.WAITING
    if not has_position:
        return State.READY
    if phase is Phase.HOLDING:
        return State.HOLDING
    return State.RETURNING if heads_home else State.SAILING
