"""The operator's commands. Each returns what it did, or raises an error that says why not."""

from __future__ import annotations

from ..errors import NoRouteError, PlannerError, counted
from .navigator import Navigator
from .progress import RETURNING, Logbook


def clear(navigator: Navigator) -> str:
    navigator.clear()
    return "the mission is cleared"


def skip(navigator: Navigator) -> str:
    book, error = _book(navigator), navigator.error
    if book.holding is not None and navigator.helm:
        name, book.holding = book.mission.stations[book.holding].name, None
        _carry_out(navigator, replan=False)
        return f"the hold at {name} is ended"
    stations = book.ahead[:1]
    if isinstance(error, NoRouteError) and not (navigator.helm or navigator.refused):
        stations = [index for index in book.left if index in error.stations] or stations
    if not stations:
        raise PlannerError("there is no next station to skip")
    for station in stations:
        book.passed.append(station)
        book.strike(station)
    _carry_out(navigator)
    return f"skipped {', '.join(book.mission.stations[index].name for index in stations)}"


def return_home(navigator: Navigator) -> str:
    book = _book(navigator)
    book.phase, book.holding = "recalled", None
    _carry_out(navigator)
    if navigator.helm and navigator.helm.fault:
        raise PlannerError(navigator.helm.fault)
    return "returning home"


def resume(navigator: Navigator) -> str:
    stored, in_hand = navigator.stored, navigator.change or navigator.book
    if stored and stored.continues(
        in_hand.given if in_hand.mission.stations else stored.book.given
    ):
        stored.book.cast_off()
        navigator.take_up(stored.book)
        return f"resuming the stored mission with {counted(len(stored.book.left), 'station')} left"
    book = _book(navigator)
    if book.phase == "done":
        raise PlannerError("the mission is finished; restart sails it again")
    if book.phase in (*RETURNING, "waiting"):
        book.cast_off()
    if navigator.helm and navigator.helm.course.only_home:
        navigator.withdraw()
    _carry_out(navigator)
    if book.phase != "sailing" and book.ahead:
        raise PlannerError(
            "the battery would not last to the next station and back; charge it, or skip"
        )
    return f"resuming with {counted(len(book.left), 'station')} left"


def restart(navigator: Navigator) -> str:
    book = _book(navigator)
    book.visited, book.passed, book.holding = [], [], None
    book.cast_off()
    navigator.stored = None
    navigator.withdraw()
    _carry_out(navigator)
    return "restarting with every station"


COMMANDS = (clear, skip, return_home, resume, restart)


def _book(navigator: Navigator) -> Logbook:
    if not (navigator.book.mission.stations or navigator.change):
        raise PlannerError(
            f"there is no mission{f': {navigator.error}' if navigator.error else ''}"
        )
    return navigator.book


def _carry_out(navigator: Navigator, *, replan: bool = True) -> None:
    """The leg follows at once. The whole route follows when it is planned."""
    if navigator.helm:
        navigator.helm.forget_track()
    navigator.progressed(None)
    if replan:
        navigator.replan()
    navigator.sail()
