"""The operator's commands. Each returns what it did, or raises an error that says why not."""

from __future__ import annotations

from ..errors import PlannerError
from ..report import count
from .logbook import RETURNING, Logbook
from .navigator import Navigator


def clear(navigator: Navigator) -> str:
    navigator.clear()
    return "the mission is cleared"


def skip(navigator: Navigator) -> str:
    book = _book(navigator)
    if book.holding is not None:
        name, book.holding = book.mission.stations[book.holding].name, None
        _carry_out(navigator, replan=False)
        return f"the hold at {name} is ended"
    if not book.ahead:
        raise PlannerError("there is no next station to skip")
    station = book.ahead[0]
    book.passed.append(station)
    book.strike(station)
    _carry_out(navigator)
    return f"{book.mission.stations[station].name} is skipped"


def return_home(navigator: Navigator) -> str:
    book = _book(navigator)
    book.phase, book.holding = "recalled", None
    _carry_out(navigator)
    if navigator.helm and navigator.helm.fault:
        raise PlannerError(navigator.helm.fault)
    return "returning home"


def resume(navigator: Navigator) -> str:
    book, stored = navigator.book, navigator.stored
    in_hand = book if book and book.mission.stations else stored and stored.book
    if stored and in_hand and stored.continues(in_hand.given) and not (book and book.visited):
        stored.book.phase, stored.book.sorties = "sailing", list(filter(None, stored.book.sorties))
        navigator.take_up(stored.book)
        return f"resuming the stored mission with {count(len(stored.book.left), 'station')} left"
    book = _book(navigator)
    if book.phase == "done":
        raise PlannerError("the mission is finished; restart sails it again")
    if book.phase in (*RETURNING, "waiting"):
        book.phase, book.sorties = "sailing", list(filter(None, book.sorties))
    _carry_out(navigator)
    if book.phase != "sailing" and book.left:
        raise PlannerError(
            "the battery would not last to the next station and back; charge it, or skip"
        )
    return f"resuming with {count(len(book.left), 'station')} left"


def restart(navigator: Navigator) -> str:
    book = _book(navigator)
    book.visited, book.passed, book.holding, book.phase = [], [], None, "sailing"
    navigator.stored = None
    navigator.withdraw()
    _carry_out(navigator)
    return "restarting with every station"


COMMANDS = (clear, skip, return_home, resume, restart)


def _book(navigator: Navigator) -> Logbook:
    if not navigator.book:
        raise PlannerError("there is no mission")
    return navigator.book


def _carry_out(navigator: Navigator, *, replan: bool = True) -> None:
    """The leg follows at once. The whole route follows when it is planned."""
    if navigator.helm:
        navigator.helm.forget_track()
    navigator.progressed(None)
    if replan:
        navigator.replan()
    navigator.sail()
