"""Cut a stream into chunks of whole records, so that each can be decoded by itself."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

from fixrec.errors import ReadError
from fixrec.framing.encodings import Read
from fixrec.framing.splitting import Splitter
from fixrec.limits import Limits, beyond

Belongs = Callable[[bytes, bytes], bool]
"""Whether a line must stay with the one before it."""

_WINDOW = 4096


class Chunk(NamedTuple):
    data: bytes
    last: bool = False


def chunks(
    head: bytes, read: Read, size: int, splitter: Splitter, belongs: Belongs, limits: Limits
) -> Iterator[Chunk]:
    buffer = head
    while True:
        near = splitter.line_start(buffer, max(len(buffer) - _WINDOW, 0))
        cut = _cut(buffer, near, splitter, belongs) or _cut(buffer, 0, splitter, belongs)
        if cut:
            yield Chunk(buffer[:cut])
            buffer = buffer[cut:]
        elif _is_hopeless(buffer, splitter, limits):
            yield Chunk(buffer)  # its reader names the line, and the limit
            raise ReadError(beyond(limits, "joined_bytes", "a record is over {} bytes"))
        if not (data := read(max(size, len(buffer)))):
            yield Chunk(buffer, last=True)
            return
        buffer += data


def _cut(buffer: bytes, start: int, splitter: Splitter, belongs: Belongs) -> int:
    """The offset of the last line that surely starts a record, or 0. The very last may be cut."""
    lines, gaps = splitter.split(buffer[start:])
    gaps = gaps or [splitter.newline] * len(lines)
    offset = len(buffer)
    for index in range(len(lines) - 1, 0, -1):
        offset -= len(lines[index]) + len(gaps[index])
        whole = index < len(lines) - 1 and (splitter.by_length or gaps[index - 1])
        if whole and not belongs(lines[index - 1], lines[index]):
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
