"""Cut bytes into lines.

A gap is all that stands between two lines: a line end, empty lines, Ctrl-Z, padding. Lines and
gaps together are always the bytes that came in. Data given to `split` starts with a line.
"""

import re
from typing import NamedTuple

from fixrec.framing.framing import Framing, has_any

CTRL_Z = b"\x1a"
Buffer = bytes | memoryview


class Lines(NamedTuple):
    lines: tuple[bytes, ...]
    gaps: list[bytes] | None
    """The gap after each line; None if each is the file's line end."""


def _any_of(data: bytes) -> bytes:
    return b"[" + re.escape(data) + b"]"


class Splitter:
    by_length = True
    exact = 0
    """The length at which a line is taken whole, whatever its unclaimed columns hold."""
    usual = 0
    """The commonest length of the file's first lines, where it may not be the layout's."""
    ends_within = False
    """Whether the line end stands in the last columns of each record."""
    doubt: str | None = None
    """Why it may be the wrong one for its file."""
    _gap: re.Pattern[bytes]

    def __init__(self, framing: Framing, newline: bytes) -> None:
        self.framing = framing
        self.newline = newline
        self.charset = charset = framing.charset
        self.length = framing.length or 0
        self.stride = self.length + len(newline)
        self.stop_bytes = charset.breaks + CTRL_Z
        blank_is_record = framing.starts_record(charset.blank)
        self.next_line = newline.lstrip(charset.breaks)
        """A line end that is not among the charset's own."""
        self.pad_bytes = b"\0" if blank_is_record else b"\0" + charset.blank
        self.padding = _any_of(self.pad_bytes)
        self.breaks = self._line_ends(charset.breaks)
        self.stops = self._line_ends(self.stop_bytes)
        self.empty = rb"(?:%b|%b++(?=%b|\Z))*+" % (self.stops, self.padding, self.stops)
        feeds = self._line_ends(charset.breaks.replace(b"\r", b""))
        self.line_end = re.compile(rb"\r{0,2}%b|\r" % feeds)
        self.lowest = charset.blank[0] + (not blank_is_record)
        """A line whose first byte is below this needs a closer look."""

    def _line_ends(self, single: bytes) -> bytes:
        either = b"(?:%b|%b)" % (_any_of(single), re.escape(self.next_line))
        return either if self.next_line else _any_of(single)

    def take(self, data: bytes, start: int) -> tuple[bytes, bytes]:
        """The line at an offset, and the gap after it."""
        end = start + self._size(data, start)
        return data[start:end], _matched(self._gap, data, end)

    def _size(self, data: bytes, start: int) -> int:
        """The bytes in a record of the full length."""
        if not self.charset.characters:
            return self.length
        text = self.charset.view(data[start : start + 4 * self.length])
        return len(self.charset.unview(text[: self.length]))

    def lead(self, head: bytes) -> bytes:
        return _matched(re.compile(self.empty), head)

    def is_regular(self, data: bytes) -> bool:
        """Whether every record stands at a multiple of one stride."""
        return False

    def line_start(self, data: Buffer, near: int) -> int:
        """The offset of a line: near the given one if that is quick to tell, or else 0."""
        return near - near % self.stride if self.is_regular(bytes(data)) else 0

    def split(self, data: bytes) -> Lines:
        if (quick := self._quick(data)) is not None:
            return Lines(quick, None)
        lines, gaps, start = [], [], 0
        while start < len(data):
            line, gap = self.take(data, start)
            start += len(line) + len(gap)
            *whole, last = self._unglue(line)
            lines += [*whole, last]
            gaps += [b""] * len(whole) + [gap]
        return Lines(tuple(lines), gaps)

    def _quick(self, data: bytes) -> tuple[bytes, ...] | None:
        length, stride = self.length, self.stride
        if len(data) % stride or not self.is_regular(data):
            return None
        return tuple([data[start : start + length] for start in range(0, len(data), stride)])

    def _unglue(self, line: bytes) -> list[bytes]:
        return [line]

    def count_lines(self, gap: bytes) -> int:
        return self.line_end.subn(b"", gap)[1]


def _matched(pattern: re.Pattern[bytes], data: bytes, start: int = 0) -> bytes:
    match = pattern.match(data, start)
    return match[0] if match else b""


class Ended(Splitter):
    """Lines with line ends."""

    by_length = False

    def __init__(self, framing: Framing, newline: bytes, longest: int) -> None:
        super().__init__(framing, newline)
        self.longest = longest
        self._stop = re.compile(self.stops)
        closing = rb"\x1a++(?=%b|\0*+\Z)" % self.breaks
        self._gap = re.compile(rb"(?:%b|%b)%b|(\x1a+)" % (self.breaks, closing, self.empty))

    def _next_gap(self, data: Buffer, start: int) -> re.Match[bytes] | None:
        """A Ctrl-Z inside a line is data."""
        while stop := self._stop.search(data, start):
            gap = self._gap.match(data, stop.start())
            if not gap or not gap[1]:
                return gap
            start = gap.end()
        return None

    def take(self, data: bytes, start: int) -> tuple[bytes, bytes]:
        gap = self._next_gap(data, start)
        return (data[start : gap.start()], gap[0]) if gap else (data[start:], b"")

    def line_start(self, data: Buffer, near: int) -> int:
        gap = self._next_gap(data, near)
        return gap.end() if gap else 0

    def _quick(self, data: bytes) -> tuple[bytes, ...] | None:
        *lines, rest = data.split(self.newline)
        if rest or not lines or CTRL_Z in data or min(lines) < bytes([self.lowest]):
            return None
        for byte in self.charset.breaks:
            if self.newline == bytes([byte]):
                continue
            ends = self.newline.count(byte) * len(lines)
            if data.count(byte) != ends if ends else byte in data:
                return None
        if self.length and max(map(len, lines)) >= 2 * self.length:
            return None
        if self.next_line and data.count(self.next_line) != len(lines):
            return None
        return tuple(lines)

    def _unglue(self, line: bytes) -> list[bytes]:
        """Whole records with no line end between them are still records."""
        length, charset = self.length, self.charset
        if not length or not length < len(line) <= self.longest or len(line) % length:
            return [line]
        if charset.characters and not line.isascii():
            return [line]
        pieces = [line[start : start + length] for start in range(0, len(line), length)]
        padding = charset.blank + b"\0"
        whole = all(piece.strip(padding) and self.framing.starts_record(piece) for piece in pieces)
        return pieces if whole else [line]


class Full(Ended):
    """Lines that fill their length, so that what looks like a line end within one is data."""

    def __init__(self, framing: Framing, newline: bytes, longest: int) -> None:
        super().__init__(framing, newline, longest)
        self.exact = self.length
        end, filled = re.escape(newline), b"(?!%b)" % self.padding
        line = b"[^%b]{%d}" % (re.escape(self.stop_bytes + newline), self.length)
        self._plain_line = re.compile(b"%b%b%b%b(%b)%b" % (end, line, end, filled, line, end))

    def take(self, data: bytes, start: int) -> tuple[bytes, bytes]:
        end = start + self.exact
        line = data[start:end]
        ended = data.startswith(self.newline, end)
        last = end == len(data) and self.newline not in line and not line.endswith(CTRL_Z)
        if not (ended or last) or self.framing.claims_any(line, self.stop_bytes):
            return super().take(data, start)
        if not self.framing.binary_first or last:
            return line, _matched(self._gap, data, end)
        after = end + len(self.newline)
        follows = data.startswith(self.newline, after + self.exact)
        return line, self.newline if follows else _matched(self._gap, data, end)

    def line_start(self, data: Buffer, near: int) -> int:
        if plain := self._plain_line.search(data, near):
            return plain.start(1)
        uneven = bytes(data[self.stride - 1 :: self.stride]).strip(self.newline[-1:])
        return 0 if uneven else near - near % self.stride

    def _quick(self, data: bytes) -> tuple[bytes, ...] | None:
        lines = super()._quick(data)
        return lines if lines and min(map(len, lines)) >= self.exact else None


class BackToBack(Splitter):
    """Text records of one length, without line ends. One that comes after all cuts a record."""

    def __init__(self, framing: Framing, newline: bytes) -> None:
        super().__init__(framing, newline)
        self._stop = re.compile(rb"%b|\x1a\Z" % self.breaks)
        filled = b"%b{%d}" % (self.padding, self.length)
        rest = rb"%b{1,%d}+(?=%b|\Z)" % (self.padding, self.length, self.stops)
        self._gap = re.compile(b"(?:%b|%b|%b)*+" % (self.stops, filled, rest))

    def take(self, data: bytes, start: int) -> tuple[bytes, bytes]:
        size = self._size(data, start)
        stop = self._stop.search(data, start, start + size + 1)
        end = min(stop.start(), start + size) if stop else start + size
        return data[start:end], _matched(self._gap, data, end)

    def is_regular(self, data: bytes) -> bool:
        if has_any(data, self.stop_bytes):
            return False
        plain = not data[:: self.length].translate(None, bytes(range(self.lowest, 256)))
        return plain and (data.isascii() or not self.charset.characters)


class ByLength(Splitter):
    """Text records of one length, whose unclaimed columns may hold any byte."""

    def __init__(self, framing: Framing, newline: bytes) -> None:
        super().__init__(framing, newline)
        self.exact = self.length
        filled = b"%b{%d}" % (self.padding, self.length)
        between = filled if framing.binary_first else b"%b|%b" % (self.stops, filled)
        tail = rb"(?:%b|%b){0,%d}+\Z" % (self.stops, self.padding, self.length - 1)
        self._gap = re.compile(b"(?:%b)*+(?:%b)?" % (between, tail))

    def lead(self, head: bytes) -> bytes:
        return _matched(self._gap, head)

    def is_regular(self, data: bytes) -> bool:
        framing, length = self.framing, self.length
        if self.charset.characters and not data.isascii():
            return False
        if framing.may_claim_any(data, self.stop_bytes):
            return False
        firsts = data[framing.columns[0][0] if framing.columns else 0 :: length]
        lines = (data[start : start + length] for start in range(0, len(data), length))
        return not has_any(firsts, self.pad_bytes) or all(x.strip(self.pad_bytes) for x in lines)


class Binary(Splitter):
    """Records in which any byte may stand, so that only their length tells where they end."""

    def __init__(self, framing: Framing, newline: bytes) -> None:
        super().__init__(framing, newline)
        ends = b"(?:%b)?" % re.escape(newline) if framing.binary_first else self.stops + b"*+"
        spare = _any_of(self.stop_bytes + self.charset.blank + b"\0")
        self._gap = re.compile(rb"%b(?:%b{0,%d}+\Z)?" % (ends, spare, self.length - 1))

    def lead(self, head: bytes) -> bytes:
        return b"" if self.framing.binary_first else _matched(re.compile(self.stops + b"*"), head)

    def is_regular(self, data: bytes) -> bool:
        for index, byte in enumerate(self.newline):
            if data[self.length + index :: self.stride].strip(bytes([byte])):
                return False
        return self.framing.binary_first or not has_any(data[:: self.stride], self.stop_bytes)
