"""Cut a stream into chunks of whole records, so that each can be decoded by itself."""

import io
from collections.abc import Callable, Generator, Iterator, Sequence
from typing import NamedTuple

from fixrec.errors import ReadError
from fixrec.framing.splitting import Buffer, Lines, Splitter
from fixrec.framing.walking import Broken, Prefixed, Walker
from fixrec.limits import Limits, beyond

_LAST_RECORDS = 2**14
"""The bytes at a buffer's end in which a record's start is looked for."""

Belongs = Callable[[bytes, bytes], bool]
"""Whether a line must stay with the one before it."""
Extend = Callable[[bytes, int], Buffer]
"""The last bytes that were read, with so many more; fewer only at the end."""


class Chunk(NamedTuple):
    """The first `size` bytes of a buffer, which spares the table decoder a copy."""

    buffer: Buffer
    size: int
    last: bool = False
    walked: Lines | None = None
    """The lines, where a `Walker` found them. The buffer then holds them alone, end to end."""
    words: tuple[bytes, ...] = ()
    """For records that are still behind their prefixes: all the prefixes that they may have."""
    fault: str | None = None
    """In place of any bytes: why the next record cannot be found."""

    @property
    def data(self) -> bytes:
        return bytes(self.buffer[: self.size])


def after(head: bytes, extend: Extend) -> Extend:
    """Gives the bytes that were read ahead first."""
    ahead = io.BytesIO(head)

    def extended(last: bytes, size: int) -> Buffer:
        own = ahead.read(size)
        return last + own if len(own) == size else extend(last + own, size - len(own))

    return extended


def chunks(
    extend: Extend, size: int, splitter: Splitter, belongs: Belongs, limits: Limits
) -> Iterator[Chunk]:
    buffer = extend(b"", size)
    while True:
        cut = _find_cut(buffer, splitter, belongs)
        rest = bytes(buffer[cut:])
        if cut:
            yield Chunk(buffer, cut)
        elif _is_hopeless(rest, splitter, limits):
            yield Chunk(rest, len(rest))  # its reader names the line, and the limit
            raise ReadError(beyond(limits, "joined_bytes", "a record is over {} bytes"))
        if len(buffer := extend(rest, max(size, len(rest)))) == len(rest):
            yield Chunk(rest, len(rest), last=True)
            return


def _find_cut(buffer: Buffer, splitter: Splitter, belongs: Belongs) -> int:
    """Look at ever more of the buffer's end."""
    window, start = 512, len(buffer)
    while start:
        start = splitter.line_start(buffer, len(buffer) - window) if window < len(buffer) else 0
        if cut := _cut(buffer, start, splitter, belongs):
            return cut
        window *= 8
    return 0


def _cut(buffer: Buffer, start: int, splitter: Splitter, belongs: Belongs) -> int:
    """The offset of the last line that surely starts a record, or 0. The very last may be cut."""
    lines, gaps = splitter.split(bytes(buffer[start:]))
    gaps = gaps or [splitter.newline] * len(lines)
    offset = len(buffer)
    for index in range(len(lines) - 1, 0, -1):
        offset -= len(lines[index]) + len(gaps[index])
        whole = index < len(lines) - 1 and (splitter.by_length or gaps[index - 1])
        settled = len(buffer) - offset >= splitter.exact + len(splitter.newline)
        if whole and settled and not belongs(lines[index - 1], lines[index]):
            return offset
    return 0


def _is_hopeless(buffer: bytes, splitter: Splitter, limits: Limits) -> bool:
    lines, gaps = splitter.split(buffer)
    count = len(lines) if splitter.by_length or not gaps else sum(map(bool, gaps))
    return (
        max(map(len, [*lines, *(gaps or ())]), default=0) > limits.line_bytes
        or count > limits.joined_lines + 2
        or len(buffer) > limits.joined_bytes + 4 * limits.line_bytes
    )


def walked_chunks(extend: Extend, size: int, walker: Walker, belongs: Belongs) -> Iterator[Chunk]:
    """The last record so far waits, since more lines may join it."""
    if type(walker) is Prefixed:
        extend = after((yield from _skimmed(extend, size, walker, belongs)), extend)
    lines: tuple[bytes, ...] = ()
    gaps: list[bytes] = []
    try:
        for found in walker.walk(iter(lambda: bytes(extend(b"", size)), b"")):
            held = len(lines)
            lines += found.lines
            gaps += found.gaps or ()
            if cut := _last_start(lines, belongs, held):
                yield _walked(lines[:cut], gaps[:cut], walker)
                lines, gaps = lines[cut:], gaps[cut:]
            _bound(lines, walker.limits)
    except Broken as error:
        if lines:
            yield _walked(lines, gaps, walker)
        yield Chunk(b"", 0, last=True, fault=error.reason)
    else:
        if lines:
            yield _walked(lines, gaps, walker, last=True)


def _skimmed(
    extend: Extend, size: int, walker: Prefixed, belongs: Belongs
) -> Generator[Chunk, None, bytes]:
    """Chunks as they are in the file, while records have few lengths. Returns what is left."""
    buffer = bytes(extend(b"", size))
    while start := walker.skim(buffer, len(buffer) - min(size // 2, _LAST_RECORDS)):
        lines, _ = walker.sample(buffer[start:], whole=False)
        if not (index := _last_start(lines, belongs)):
            break
        cut = start + sum(map(len, lines[:index])) + index * walker.word.width
        yield Chunk(buffer, cut, words=tuple(walker.strides))
        buffer = bytes(extend(buffer[cut:], size))
    return buffer


def _last_start(lines: Sequence[bytes], belongs: Belongs, least: int = 0) -> int:
    """The index of the last line that starts a record, or 0."""
    later = reversed(range(max(least, 1), len(lines)))
    return next((index for index in later if not belongs(lines[index - 1], lines[index])), 0)


def _walked(
    lines: tuple[bytes, ...], gaps: list[bytes], walker: Walker, last: bool = False
) -> Chunk:
    buffer, usual = b"".join(lines), gaps.count(walker.newline) == len(gaps)
    return Chunk(buffer, len(buffer), last, Lines(lines, None if usual else gaps))


def _bound(lines: tuple[bytes, ...], limits: Limits) -> None:
    if len(lines) > limits.joined_lines:
        raise Broken(beyond(limits, "joined_lines", "a record has over {} lines"))
    if len(lines) > 1 and sum(map(len, lines)) > limits.joined_bytes:
        raise Broken(beyond(limits, "joined_bytes", "a record is over {} bytes"))
