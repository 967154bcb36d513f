"""Whether the planner that made a leg is still alive."""

from collections.abc import Hashable

HEARTBEAT_S, SILENT_S = 0.2, 2.0
"""On the wall clock."""
REMEMBERED = 100


class Supervision:
    """A heartbeat repeats the header of its leg. A leg that none has named is somebody else's."""

    def __init__(self) -> None:
        self._heard_at: dict[Hashable, float] = {}

    def take_heartbeat(self, header: Hashable, now: float) -> None:
        self._heard_at.pop(header, None)
        self._heard_at[header] = now
        if len(self._heard_at) > REMEMBERED:
            del self._heard_at[next(iter(self._heard_at))]

    def is_orphaned(self, header: Hashable, now: float) -> bool:
        return now - self._heard_at.get(header, now) > SILENT_S
