"""One topic is heard through several subscriptions, so most messages come more than once."""

from collections import Counter, deque
from collections.abc import Hashable

OVERTAKEN_NS = 2_000_000_000
REMEMBERED = 256


class ByTimestamp:
    """With `only_newest`, a message that a later one has overtaken is left out too."""

    def __init__(self, *, only_newest: bool) -> None:
        self._only_newest, self._heard = only_newest, deque([0], maxlen=REMEMBERED)

    def is_new(self, sent: int) -> bool:
        is_overtaken = self._only_newest and 0 < self._heard[-1] - sent < OVERTAKEN_NS
        if sent and (is_overtaken or sent in self._heard):
            return False
        self._heard.append(sent)
        return True


class ByContent:
    """For Humble, whose rclpy does not say when a message was sent."""

    def __init__(self, *, only_newest: bool) -> None:
        self._only_newest = only_newest
        self._counts: dict[int, Counter[Hashable]] = {}
        self._last_from: Hashable = None

    def is_new(self, data: bytes, subscription: Hashable) -> bool:
        counts = self._counts[hash(data)] = self._counts.pop(hash(data), Counter())
        if len(self._counts) > REMEMBERED:
            del self._counts[next(iter(self._counts))]
        is_ahead = counts[subscription] >= max(counts.values(), default=0)
        counts[subscription] += 1
        # One that has brought a late message also brings those after it, so the newest is last.
        if is_ahead or (self._only_newest and subscription == self._last_from):
            self._last_from = subscription
            return True
        return False
