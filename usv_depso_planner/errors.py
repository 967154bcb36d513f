"""The errors that a user can cause. Each message names the cause and the place."""

from collections.abc import Sequence


class PlannerError(Exception):
    """Base of every error that is meant to be shown without a traceback."""


class InputError(PlannerError, ValueError):
    """A file, a message or a setting cannot be used. The command exits with status 2."""


class NoRouteError(PlannerError):
    """The input is sound, but no route meets its constraints. The command exits with status 3."""

    def __init__(self, message: str, stations: Sequence[int] = ()) -> None:
        super().__init__(message)
        self.stations = tuple(stations)
        """The indices of the stations at fault."""
