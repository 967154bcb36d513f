"""`current_leg` and its heartbeat, as a controller hears them."""

import time
from collections.abc import Callable

from nav_msgs.msg import Path
from std_msgs.msg import Header

from ...control.supervision import Supervision
from ..base import ANY_PUBLISHER, BEST_EFFORT, LATCHED, BaseNode
from ..messages import header_key

ORPHANED = "the planner's heartbeat has ceased"


class LegListener:
    def __init__(self, node: BaseNode, take: Callable[[Path], None]) -> None:
        self._take, self._supervision, self._leg = take, Supervision(), header_key(Header())
        node.listen(Header, ["heartbeat"], self._take_heartbeat, [LATCHED, BEST_EFFORT])
        node.listen(Path, ["current_leg"], self._take_leg, [*ANY_PUBLISHER, LATCHED])

    @property
    def is_orphaned(self) -> bool:
        return self._supervision.is_orphaned(self._leg, time.monotonic())

    def _take_heartbeat(self, message: Header) -> None:
        self._supervision.take_heartbeat(header_key(message), time.monotonic())

    def _take_leg(self, message: Path) -> None:
        self._leg = header_key(message.header)
        self._take(message)
