"""Writing a file so that it is whole or untouched."""

import os
import stat
from contextlib import suppress
from pathlib import Path

from ...errors import InputError


def write_atomically(path: Path, data: bytes) -> None:
    """Replace the file, or the one that it links to, in a single step that survives a power cut."""
    target = check_destination(path)
    temporary = target.with_name(f".{os.urandom(8).hex()}.tmp")
    try:
        with temporary.open("xb") as file:
            with suppress(OSError):  # a new file, or a memory stick without permissions
                temporary.chmod(stat.S_IMODE(target.stat().st_mode))
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        temporary.replace(target)
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror}") from None
    finally:
        with suppress(OSError):
            temporary.unlink()
    _sync_folder(target.parent)


def _sync_folder(folder: Path) -> None:
    with suppress(OSError):  # Not every file system can, and the file is in place by now.
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)


def check_destination(path: str | os.PathLike[str]) -> Path:
    """The file that writing to `path` would replace, or an InputError if that cannot work."""
    try:
        target = Path(os.path.realpath(path))
        obstacle = _obstacle(target)
    except (OSError, ValueError) as error:
        obstacle = str(getattr(error, "strerror", error))
    if obstacle:
        raise InputError(f"cannot write {path}: {obstacle}")
    return target


def _obstacle(target: Path) -> str | None:
    if not target.parent.is_dir():
        return f"the folder {target.parent} does not exist"
    with suppress(FileNotFoundError):
        if not stat.S_ISREG(target.stat().st_mode):
            return "it is a folder" if target.is_dir() else "it is a pipe or a device"
        if not os.access(target, os.W_OK):
            return "it is read-only"
    if not os.access(target.parent, os.W_OK | os.X_OK):
        return f"the folder {target.parent} is not writable"
    return None
