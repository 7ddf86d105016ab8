"""What `skip` sets aside: bytes at both ends of a file, and title lines."""

import re

from fixrec.errors import ReadError
from fixrec.framing.encodings import Read
from fixrec.framing.envelope import Margins
from fixrec.framing.framing import Framing
from fixrec.limits import Limits, beyond


class Withholder:
    """Reads all but the last bytes of a stream. They are its footer."""

    def __init__(self, read: Read, size: int, margins: Margins) -> None:
        self._read = read
        self._size = size
        self._margins = margins
        self._held = b""

    def read(self, size: int) -> bytes:
        data = self._held + self._read(size + self._size - len(self._held))
        cut = max(len(data) - self._size, 0)
        self._held = data[cut:]
        if cut < size:
            self._margins.footer = self._held
        return data[:cut]


def line_ends(framing: Framing) -> re.Pattern[bytes]:
    feeds = [bytes([byte]) for byte in framing.charset.breaks.replace(b"\r", b"")]
    either = b"|".join(map(re.escape, filter(None, (*feeds, framing.next_line))))
    return re.compile(rb"\r{0,2}(?:%b)|\r" % either)


def read_titles(framing: Framing, read: Read, limits: Limits) -> tuple[bytes, bytes]:
    """The title lines with their ends, and what was read beyond them."""
    data, at, ends = b"", 0, line_ends(framing)
    for _ in range(framing.skip.lines):
        while not (end := ends.search(data, at)) or end.end() + 3 > len(data):  # a CR may go on
            if len(data) > limits.line_bytes + 3:
                raise ReadError(beyond(limits, "line_bytes", "the title lines are over {} bytes"))
            if not (more := read(max(len(data), 1024))):
                break
            data += more
        if not end:
            return data, b""
        at = end.end()
    return data[:at], data[at:]
