"""A file's bytes and text, within the size limit."""

from __future__ import annotations

import codecs
import io
import re
import stat
import zipfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from functools import cached_property, partial
from pathlib import Path, PurePosixPath

from ...errors import InputError
from ...limits import MAX_FILE_BYTES

LIMIT = f"the limit of {MAX_FILE_BYTES // 2**20} MB"
_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",  # before UTF-16's, which it starts with
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_STRAY_BYTES = {
    0xDC00 + byte: bytes([byte]).decode("cp1252", "replace") for byte in range(128, 256)
}
"""Windows-1252 for each byte that is not UTF-8, which also reads a file that mixes the two."""


@dataclass
class RawFile:
    """One input file. Readers take its `text`, or its `data` if it is binary."""

    path: Path
    data: bytes
    guessed_encoding: bool = False

    @classmethod
    def load(cls, path: Path) -> RawFile:
        """Read a regular file. A pipe or a device could block, or never end."""
        try:
            status = path.stat()
            if not stat.S_ISREG(status.st_mode):
                kind = "a folder" if path.is_dir() else "a pipe or a device"
                raise InputError(f"it is {kind}, not a file")
            with path.open("rb") as file:
                data = file.read(MAX_FILE_BYTES + 1)
        except InputError:
            raise
        except (OSError, ValueError) as error:
            raise InputError(f"cannot be read: {getattr(error, 'strerror', error)}") from None
        if len(data) > MAX_FILE_BYTES:
            raise InputError(f"it is larger than {LIMIT}")
        return cls(path, data)

    @cached_property
    def text(self) -> str:
        """The decoded text, with plain newlines and no byte-order mark or end-of-file padding."""
        text = self._decoded().replace("\ufeff", "").rstrip("\0\x1a")
        if text.count("\0") > len(text) / 100 + 1:
            raise InputError("it is binary data, not text in a format that can be read")
        if not text.strip():
            raise InputError("the file is empty")
        return re.sub(r"\r{1,2}\n|\r", "\n", text.replace("\0", ""))

    def lines(self) -> Iterator[tuple[str, str]]:
        """The place and the text of each line that is neither blank nor a comment."""
        for number, line in enumerate(io.StringIO(self.text), 1):
            if content := line.partition("#")[0].strip():
                yield f"line {number}", content

    def _decoded(self) -> str:
        if wide := _wide_encoding(self.data):
            try:
                return self.data.decode(wide)
            except UnicodeError:
                raise InputError(f"it is binary data, or damaged {wide.upper()} text") from None
        declared = re.match(rb"\s*<\?xml[^>]*encoding=[\"']([\w-]+)", self.data[:200])
        for encoding in ["utf-8", *([declared[1].decode()] if declared else [])]:
            with suppress(UnicodeError, LookupError):
                return self.data.decode(encoding)
        self.guessed_encoding = True
        mixed = self.data.decode("utf-8", errors="surrogateescape")
        return mixed.translate(_STRAY_BYTES)

    @property
    def is_zip(self) -> bool:
        return self.data.startswith(b"PK\x03\x04")

    def members(self) -> dict[PurePosixPath, Callable[[], bytes]]:
        """A way to unpack each file of a zip archive, except for those that macOS adds."""
        archive = self.archive()

        def unpack(member: zipfile.ZipInfo) -> bytes:
            with damaged("zip archive"), archive.open(member) as file:
                return file.read(member.file_size)

        paths = {PurePosixPath(m.filename.replace("\\", "/")): m for m in archive.infolist()}
        return {
            path: partial(unpack, member)
            for path, member in paths.items()
            if not (member.is_dir() or "__MACOSX" in path.parts or path.name.startswith("._"))
        }

    def archive(self) -> zipfile.ZipFile:
        """The file as a zip archive. `zipfile` never unpacks more than the sizes checked here."""
        with damaged("zip archive"):
            archive = zipfile.ZipFile(io.BytesIO(self.data))
        members = archive.infolist()
        if sum(member.file_size for member in members) > MAX_FILE_BYTES:
            raise InputError(f"unpacked, it is larger than {LIMIT}")
        if {m.compress_type for m in members} - {zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED}:
            raise InputError("the archive is not compressed with the usual method, deflate")
        return archive


def _wide_encoding(data: bytes) -> str | None:
    """UTF-16 or UTF-32, by the byte-order mark or by the zero bytes in ASCII characters."""
    for mark, encoding in _BYTE_ORDER_MARKS.items():
        if data.startswith(mark):
            return encoding
    even, odd = data[0:200:2], data[1:200:2]
    if odd.count(0) > len(odd) / 2 > even.count(0):
        return "utf-16-le"
    if even.count(0) > len(even) / 2 > odd.count(0):
        return "utf-16-be"
    return None


@contextmanager
def damaged(kind: str) -> Iterator[None]:
    """Report a decoder's failure. Those of zip, xlsx and images raise errors of any type."""
    try:
        yield
    except InputError:
        raise
    except Exception as error:
        cause = " ".join(str(error).split())[:200] or type(error).__name__
        raise InputError(f"it is not a readable {kind}: {cause}") from None
