"""Open a path, bytes or a stream, and unpack zip and gzip, which are told by their content."""

import gzip
import io
import os
import struct
import tempfile
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from typing import IO, Any

from fixrec.errors import FixrecError, ReadError, nearest, printable, quote
from fixrec.limits import Limits, beyond
from fixrec.optional import require

Source = str | os.PathLike[str] | bytes | bytearray | memoryview | IO[bytes] | io.IOBase
Rank = Callable[[bytes], int]
"""How well the start of a file suits the format; 0 for not at all."""

Report = Callable[[int, int | None], object]
"""Is told the bytes read so far, and all there are if that is known."""
Progress = bool | Report

HEAD = 2**16

_GZIP = b"\x1f\x8b\x08"
_ZIP = (b"PK\x03\x04", b"PK\x05\x06")
_NESTING = 3
_DAMAGE = (
    *(zipfile.BadZipFile, zlib.error, struct.error),
    *(EOFError, OSError, OverflowError, RuntimeError, ValueError),
)


@contextmanager
def _unpacking(archive: str | None) -> Iterator[None]:
    try:
        yield
    except _DAMAGE as error:
        if not archive or isinstance(error, FixrecError):
            raise
        reason = f"the {archive} is cut off or damaged ({error or 'no end'}); fetch it again"
        raise ReadError(reason) from None


class Stream:
    """Reads as many bytes as are asked for, however its file delivers them."""

    def __init__(self, file: Any, archive: str | None = None, limits: Limits | None = None) -> None:
        self.file = file
        self.member: str | None = None
        self.may_rewind = False
        self.size: int | None = None
        self._report: Report | None = None
        self._archive = archive
        self._limits = limits
        self._ahead = b""
        self._total = 0

    def peek(self, size: int) -> bytes:
        data = self._take(size)
        self._ahead = data + self._ahead
        return data

    def read(self, size: int) -> bytes:
        data = self._take(size)
        if self._report:
            self._report(self._total - len(self._ahead), self.size)
        return data

    def extend(self, last: bytes, size: int) -> bytes:
        """To read a few bytes again is cheaper than to copy many."""
        if not self.may_rewind or self._ahead:
            return last + self.read(size)
        self.file.seek(-len(last), os.SEEK_CUR)
        self._total -= len(last)
        return self.read(len(last) + size)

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
        with _unpacking(self._archive):
            while size > 0 and (data := self.file.read(size)) != b"":
                if not isinstance(data, bytes | bytearray):
                    raise ReadError(_TEXT_MODE if data is not None else "the stream does not block")
                parts.append(bytes(data))
                size -= len(data)
                self._total += len(data)
        _check_size(self._total, self._limits)
        return b"".join(parts)

    @property
    def is_seekable(self) -> bool:
        return not self._archive and getattr(self.file, "seekable", bool)()


_TEXT_MODE = 'the stream is in text mode; open it with "rb", or pass its path'


def _check_size(size: int, limits: Limits | None) -> None:
    if limits and size > limits.unpacked_bytes:
        reason = beyond(limits, "unpacked_bytes", "the archive unpacks to over {} bytes")
        raise ReadError(f"{reason}, or use iter_records")


def name_of(source: Source) -> str | None:
    name = source if isinstance(source, str | os.PathLike) else getattr(source, "name", None)
    return os.fsdecode(name) if isinstance(name, str | os.PathLike) else None


@contextmanager
def open_source(
    source: Source, member: str | None, rank: Rank, limits: Limits | None, progress: Progress
) -> Iterator[Stream]:
    """A stream of the file's own bytes. With `limits`, what is unpacked is bounded."""
    with ExitStack() as stack:
        stream = Stream(_open(source, stack))
        stream.may_rewind = stream.file is not source and stream.is_seekable
        chosen = None
        for depth in range(_NESTING + 1):
            magic = stream.peek(4)
            if not magic.startswith((_GZIP, *_ZIP)):
                break
            if depth == _NESTING:
                raise ReadError(f"archives are nested more than {_NESTING} deep; unpack the file")
            if magic.startswith(_GZIP):
                stream = _gunzip(stream, limits)
            else:
                stream = _unzip(stream, None if chosen else member, rank, limits, stack)
                chosen = chosen or stream.member
        if member and not chosen:
            raise ReadError(f"member={quote(member)} was given, but the file is not a zip")
        stream.member = chosen
        if progress:
            stream.watch(progress if callable(progress) else _bar(name_of(source), stack))
        yield stream


def _bar(name: str | None, stack: ExitStack) -> Report:
    tqdm = require("tqdm.auto", "progress").tqdm
    bar = stack.enter_context(tqdm(desc=printable(name or ""), unit="B", unit_scale=True))

    def report(done: int, total: int | None) -> None:
        bar.total = total
        bar.update(done - bar.n)

    return report


def _open(source: Source, stack: ExitStack) -> Any:
    if isinstance(source, str | os.PathLike):
        return stack.enter_context(open(source, "rb"))
    if isinstance(source, bytes | bytearray | memoryview):
        return io.BytesIO(source)
    if isinstance(source, io.TextIOBase) or getattr(source, "encoding", None):
        raise ReadError(_TEXT_MODE)
    if not hasattr(source, "read"):
        raise FixrecError(f"expected a path, bytes or a binary file, found {type(source).__name__}")
    return source


def _gunzip(stream: Stream, limits: Limits | None) -> Stream:
    if limits and stream.is_seekable and not isinstance(stream.file, gzip.GzipFile):
        _measure(stream, limits)
    return Stream(gzip.GzipFile(fileobj=stream), "gzip file", limits)  # type: ignore[call-overload]


def _measure(stream: Stream, limits: Limits) -> None:
    """Refuse a gzip file that is too large before any of it is held. Its last bytes give a hint."""
    file, here = stream.file, stream.file.tell()
    file.seek(-4, os.SEEK_END)
    if int.from_bytes(file.read(4), "little") > limits.unpacked_bytes:
        file.seek(here - 4)
        whole = Stream(gzip.GzipFile(fileobj=file, mode="rb"), "gzip file", limits)
        while whole.read(2**20):
            pass
    file.seek(here)


def _unzip(
    stream: Stream, member: str | None, rank: Rank, limits: Limits | None, stack: ExitStack
) -> Stream:
    file = stream.file
    if not stream.is_seekable:  # a zip's directory is at its end
        file = stack.enter_context(tempfile.TemporaryFile())  # noqa: SIM115
        while data := stream.read(2**20):
            file.write(data)
    with _unpacking("zip"):
        archive = stack.enter_context(zipfile.ZipFile(file))
        info = _choose(archive, member, rank)
        if info.flag_bits & 1 or not _is_supported(info):
            raise ReadError(f"{quote(info.filename)} is encrypted, or not deflated; unzip it first")
        _check_size(info.file_size, limits)
        unpacked = Stream(stack.enter_context(archive.open(info)), "zip", limits)
    unpacked.member, unpacked.size = info.filename, info.file_size
    return unpacked


def _is_supported(info: zipfile.ZipInfo) -> bool:
    """Python unpacks the other methods without a bound on memory."""
    return info.compress_type in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED)


def _choose(archive: zipfile.ZipFile, member: str | None, rank: Rank) -> zipfile.ZipInfo:
    files = [
        info
        for info in archive.infolist()
        if not info.filename.endswith("/") and not info.filename.startswith("__MACOSX/")
    ]
    if not files:
        raise ReadError("the zip is empty")
    if member is not None:
        names = [info.filename for info in files]
        if member not in names:
            raise ReadError(f"the zip has no member {quote(member)}{nearest(member, names[:200])}")
        return archive.getinfo(member)
    if len(files) == 1:
        return files[0]
    ranks = [rank(_head(archive, info)) for info in files]
    best = max(ranks)
    candidates = [info for info, own in zip(files, ranks, strict=True) if own == best]
    if len(candidates) == 1:
        return candidates[0]
    listed = ", ".join(quote(info.filename) for info in candidates[:50])
    more = f" and {len(candidates) - 50:,} more" if len(candidates) > 50 else ""
    verdict = "several members of the zip match" if best else "no member of the zip matches"
    raise ReadError(f"{verdict} the format; name one with member=: {listed}{more}")


def _head(archive: zipfile.ZipFile, info: zipfile.ZipInfo) -> bytes:
    """A member that cannot be opened is no candidate."""
    try:
        with archive.open(info) as file:
            head = file.read(HEAD) if _is_supported(info) else b""
        return zlib.decompressobj(31).decompress(head, HEAD) if head.startswith(_GZIP) else head
    except _DAMAGE:
        return b""
