"""Bytes from a file, a pipe or an archive, with a look ahead."""

import os
import struct
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from fixrec.errors import FixrecError, ReadError, option
from fixrec.framing.splitting import Buffer
from fixrec.limits import Limits, beyond

Report = Callable[[int, int | None], object]
"""Is told the bytes read so far, and all there are if that is known."""

HEAD = 2**16
_PIECE = 2**21
"""The bytes that are unpacked at a time. More would be given back to the system after each use."""
NO_ARCHIVE = "if these are records that only look like an archive, pass " + option("unpack", False)
TEXT_MODE = 'the stream is in text mode; open it with "rb", or pass its path'
DAMAGE = (
    *(zipfile.BadZipFile, zlib.error, struct.error),
    *(EOFError, OSError, OverflowError, RuntimeError, ValueError),
)


@contextmanager
def unpacking(archive: str | None) -> Iterator[None]:
    try:
        yield
    except DAMAGE as error:
        if not archive or isinstance(error, FixrecError):
            raise
        raise ReadError(f"the {archive} {damaged(error)}; " + NO_ARCHIVE) from None


def damaged(error: Exception) -> str:
    return f"is cut off or damaged ({str(error) or 'no end'}); fetch it again"


class Stream:
    """Reads as many bytes as are asked for, however its file delivers them."""

    def __init__(self, file: Any, archive: str | None = None, limits: Limits | None = None) -> None:
        self.file = file
        self.member: str | None = None
        self.doubts: list[str] = []
        """Why this may be the wrong member."""
        self.identity: frozenset[object] = frozenset()
        self.may_wait = True
        """Whether fetching bytes may wait on someone else."""
        self.may_rewind = False
        self.allocate: Callable[[int], memoryview] | None = None
        """Where `extend` gets its memory, if not as new bytes."""
        self.size: int | None = None
        self._report: Report | None = None
        self._archive = archive
        self._limits = limits
        self._ahead = b""
        self._total = 0
        self._ran_short = False

    def peek(self, size: int) -> bytes:
        data = self._take(size)
        self._ahead = data + self._ahead
        return data

    def read(self, size: int) -> bytes:
        data = self._take(size)
        if self._report:
            self._report(self._total - len(self._ahead), self.size)
        return data

    def extend(self, last: bytes, size: int) -> Buffer:
        """To read a few bytes again is cheaper than to copy many."""
        if self.allocate:
            buffer = self.allocate(len(last) + size)
            buffer[: len(last)] = last
            return buffer[: len(last) + self._read_into(buffer[len(last) :])].toreadonly()
        if not self.may_rewind or self._ahead:
            return last + self.read(size)
        self.file.seek(-len(last), os.SEEK_CUR)
        self._total -= len(last)
        return self.read(len(last) + size)

    def _read_into(self, room: memoryview) -> int:
        count: int = self.file.readinto(room) if self.may_rewind and not self._ahead else 0
        self._total += count
        while piece := self.read(min(len(room) - count, _PIECE)):
            room[count : (count := count + len(piece))] = piece
        return count

    def rewind(self) -> None:
        """Give back to a seekable file what was only peeked at."""
        self.file.seek(-len(self._ahead), os.SEEK_CUR)
        self._total -= len(self._ahead)
        self._ahead = b""

    def watch(self, report: Report) -> None:
        self._report = report
        if self.is_seekable:
            here = self.file.tell()
            self.size = self.file.seek(0, os.SEEK_END) - here + self._total
            self.file.seek(here)

    def _take(self, size: int) -> bytes:
        parts = [self._ahead[:size]] if self._ahead else []
        self._ahead = self._ahead[size:]
        size -= sum(map(len, parts))
        with unpacking(self._archive):
            while size > 0 and (data := self._ask(size)) != b"":
                if not isinstance(data, bytes | bytearray):
                    raise ReadError(TEXT_MODE if data is not None else "the stream does not block")
                parts.append(bytes(data))
                size -= len(data)
                self._total += len(data)
        check_size(self._total, self._limits)
        return b"".join(parts)

    def _ask(self, size: int) -> Any:
        """Near the end, ask for little: a file sets aside all that is asked for, then frees it.

        A large block, once freed, makes glibc hoard blocks of that size for the whole process.
        """
        size = min(size, HEAD) if self._ran_short else size
        data = self.file.read(size)
        self._ran_short = len(data or b"") < size
        return data

    @property
    def is_seekable(self) -> bool:
        return not self._archive and getattr(self.file, "seekable", bool)()


def check_size(size: int, limits: Limits | None) -> None:
    if limits and size > limits.unpacked_bytes:
        reason = beyond(limits, "unpacked_bytes", "the archive unpacks to over {} bytes")
        raise ReadError(reason + ", or use iter_records")
