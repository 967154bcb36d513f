"""The errors that a user can cause, and help with wording them: each names cause and place."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any


class PlannerError(Exception):
    """Base of every error that is meant to be shown without a traceback."""


class InputError(PlannerError, ValueError):
    """A file, a message or a setting cannot be used. The command exits with status 2."""


class NoStations(InputError):
    """The file is sound, but holds something else."""


class OnlyDepths(NoStations):
    """It is a grid or a chart."""


class NoRouteError(PlannerError):
    """The input is sound, but no route meets its constraints. The command exits with status 3."""

    def __init__(
        self, message: str, stations: Sequence[int] = (), *, runs: Sequence[Any] = ()
    ) -> None:
        super().__init__(message)
        self.stations = tuple(stations)
        """The indices of the stations at fault."""
        self.runs = tuple(runs)
        """The lines at fault, or the pieces of them."""


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def listed(items: Sequence[str], most: int = 5) -> str:
    """The first few items, and how many there are if that is not all."""
    rest = f" and {len(items) - most:,} more ({len(items):,} in all)" if len(items) > most else ""
    return ", ".join(items[:most]) + rest


def shown(value: object) -> str:
    """A value from a file, quoted and cut to a length that suits a message."""
    text = repr(value)
    return text if len(text) <= 60 else text[:57] + "..."


@contextmanager
def at(where: str) -> Iterator[None]:
    """Put the place in front of any InputError's message."""
    try:
        yield
    except InputError as error:
        if str(error).startswith(f"{where}: "):
            raise
        raise type(error)(f"{where}: {error}") from None
