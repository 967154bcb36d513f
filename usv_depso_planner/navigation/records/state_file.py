"""Progress on disk."""

import json
import os
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

import shapely

from ...errors import InputError
from ...formats.text.atomic import write_atomically
from ...limits import MAX_FILE_BYTES
from ..estimation.charge import Charge
from ..progress import Progress
from .state_format import Stored, decode, encode

SENT, UNSENT = b'{"cue_sent": true ,', b'{"cue_sent": false,'
"""How the file begins. They are equally long, so that one can be written over the other."""


class StateFile:
    """Never raises: a boat must go on when its disk fails. `trouble` says what is wrong."""

    def __init__(self, path: Path | None, warn: Callable[[str], None]) -> None:
        self.path, self._warn = path, warn
        self.trouble, self.size = "", 0

    def move_to(self, path: Path | None) -> None:
        self.path = path

    def load(self) -> Stored | None:
        if self.path is None:
            return None
        try:
            if not self.path.is_file():
                return None
            with self.path.open("rb") as file:
                content = file.read(MAX_FILE_BYTES)
        except OSError as error:
            self._report(f"cannot read {self.path}: {error.strerror}")
            return None
        try:
            return decode(json.loads(content))
        except (
            ValueError,
            TypeError,
            KeyError,
            RecursionError,
            OverflowError,
            shapely.GEOSException,
        ) as error:
            self._put_aside(
                self.path, f"it lacks {error}" if isinstance(error, KeyError) else str(error)
            )
            return None

    def save(self, progress: Progress, charge: Charge | None) -> None:
        """On the disk when this returns, unless there is trouble."""
        self._write(SENT, progress, charge)

    def save_and_cue(
        self, progress: Progress, charge: Charge | None, cue: Callable[[], None]
    ) -> None:
        """A node that dies before the cue makes the visit again, and one that dies after does not.

        Saving twice would leave milliseconds in which the cue is repeated. This leaves one write.
        """
        descriptor = None
        if self._write(UNSENT, progress, charge) and self.path:
            with suppress(OSError):
                descriptor = os.open(self.path, os.O_WRONLY)
        cue()
        if descriptor is None:
            self.save(progress, charge)
            return
        with suppress(OSError):  # The next save puts it right, or names the cause.
            os.write(descriptor, SENT)
            os.fsync(descriptor)
        os.close(descriptor)

    def _write(self, beginning: bytes, progress: Progress, charge: Charge | None) -> bool:
        if self.path is None:
            return False
        try:
            with suppress(OSError):  # Writing will name the cause.
                self.path.parent.mkdir(parents=True, exist_ok=True)
            content = json.dumps(encode(progress, charge)).encode()
            self.size = len(content)
            write_atomically(self.path, beginning + content.removeprefix(b"{"))
        except InputError as error:
            self._report(f"progress is not being saved: {error}")
            return False
        self.trouble = ""
        return True

    def erase(self) -> None:
        with suppress(OSError):
            if self.path and self.path.is_file():
                self.path.unlink()

    def _put_aside(self, path: Path, cause: str) -> None:
        aside = path.with_name(f"{path.name}.damaged-{time.time_ns()}")
        try:
            path.rename(aside)
            self._report(f"{path} is damaged ({cause}); it is put aside as {aside.name}")
        except OSError as error:
            self._report(f"{path} is damaged ({cause}) and cannot be put aside: {error.strerror}")

    def _report(self, trouble: str) -> None:
        if trouble != self.trouble:
            self._warn(trouble)
        self.trouble = trouble
