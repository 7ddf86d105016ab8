"""Find the lines of a chunk and their types, without making an object of any."""

from collections.abc import Collection
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fixrec.framing.chunks import Chunk
from fixrec.framing.encodings import is_resaved
from fixrec.framing.framing import Framing
from fixrec.framing.splitting import Lines, Splitter
from fixrec.framing.walking import Walker
from fixrec.plan.dispatch import UNSURE
from fixrec.plan.plan import Plan
from fixrec.plan.sizes import binary_extent
from fixrec.plan.types import RecordType
from fixrec.reading import screening
from fixrec.reading.opening import Input
from fixrec.tables.cells import Cells, Indices, Unsure, distinct, empty

_CR = ord("\r")
_PRUNINGS = 32
_TILE = 1024
"""Lines that stay in the processor's cache while they are turned."""
_BLOCK = 2**20
"""The bytes that are gathered at a time. More would be given back to the system after each use."""


class Scan:
    """The lines of a chunk that has no suspect line, and no gap but line ends; else `Unsure`."""

    def __init__(self, input: Input, chunk: Chunk, measured: Collection[RecordType] = ()) -> None:
        """The caller checks that lines of the `measured` types are as long as they must be."""
        self.plan = plan = input.plan
        self.buffer = chunk.buffer
        self.bytes = np.frombuffer(chunk.buffer, np.uint8, chunk.size)
        tab, splitter = screening.forbidden_tab(input), input.splitter
        self._offsets: Indices | None = None
        if chunk.walked:
            self.starts, self.lengths = _end_to_end(chunk.walked, plan.framing)
        elif chunk.words:
            self.starts, self.lengths = _behind_words(self.bytes, chunk.words, plan.framing)
        elif splitter.by_length:
            self.starts, self.lengths = self._by_length(splitter)
        else:
            self.starts, self.lengths = self._by_ends(splitter, input.options.limits.line_bytes)
        if tab and self._has(tab[0]):
            trusted = splitter.by_length and splitter.exact
            if not trusted or plan.framing.may_claim_any(chunk.data, tab):
                raise Unsure
        if self.lengths.max() > input.options.limits.line_bytes:
            raise Unsure
        if (plan.charset.characters or screening.may_be_resaved(input)) and self.bytes.max() > 127:
            self._check_encoding()
        self.types = self._dispatch(self.starts, self.lengths)
        """Each line's place in `plan.lines`, or one past them if it is unknown."""
        self.check_overflow(input)
        self._check_complete(input, measured)

    def numbers(self, first: int) -> Indices:
        """Each line's number, and then that of the line after the last. Empty lines count."""
        return first + (np.arange(len(self.starts) + 1) if self._offsets is None else self._offsets)

    def _has(self, byte: int) -> bool:
        as_text = self.bytes.view(f"S{len(self.bytes)}")  # searched much faster than compared
        return bool(np.strings.find(as_text, bytes([byte])) >= 0)

    def _by_length(self, splitter: Splitter) -> tuple[Indices, Indices]:
        length, stride, size = splitter.length, splitter.stride, len(self.bytes)
        if size % stride or not splitter.is_regular(self.bytes.tobytes()):
            raise Unsure
        return np.arange(0, size, stride), np.full(size // stride, length)

    def _by_ends(self, splitter: Splitter, longest_gap: int) -> tuple[Indices, Indices]:
        """A CR may stand before any line feed, and lines may be empty."""
        feed, data = splitter.newline[-1], self.bytes
        if len(splitter.next_line) > 1:
            raise Unsure
        stops = _places(data, feed)
        if not len(stops) or stops[-1] != len(data) - 1:
            raise Unsure
        starts = np.concatenate(([0], stops[:-1] + 1))
        lengths = stops - starts
        if any(map(self._has, set(splitter.stop_bytes) - {feed, _CR})):
            raise Unsure
        if feed != _CR and self._has(_CR):
            self._drop_returns(starts, lengths, splitter.newline.count(_CR) or 1)
        low = np.flatnonzero((lengths == 0) | (data[starts] < splitter.lowest))
        if len(low):
            gap = min(splitter.exact or longest_gap, longest_gap)
            starts, lengths = self._drop_empty(starts, lengths, low, splitter.pad_bytes, gap)
        if lengths.min() < splitter.exact or lengths.max() >= 2 * (splitter.length or len(data)):
            raise Unsure
        return starts, lengths

    def _drop_returns(self, starts: Indices, lengths: Indices, most: int) -> None:
        """Shorten the lines that end in CR. Any other CR would end a line by itself."""
        left = np.count_nonzero(np.equal(self.bytes, _CR, out=empty(self.bytes.shape, bool)))
        for _ in range(most):
            ended = (self.bytes[starts + lengths - 1] == _CR) & (lengths > 0)
            lengths -= ended
            left -= np.count_nonzero(ended)
        if left:
            raise Unsure

    def _drop_empty(
        self, starts: Indices, lengths: Indices, low: Indices, padding: bytes, longest_gap: int
    ) -> tuple[Indices, Indices]:
        """The lines that hold more than padding. Only those that are `low` may not."""
        filled = lengths > 0
        for index in low[filled[low]].tolist():
            line = bytes(self.buffer[starts[index] : starts[index] + lengths[index]])
            filled[index] = bool(line.strip(padding))
        if not filled[0]:
            raise Unsure
        self._offsets = np.flatnonzero(np.append(filled, True))
        starts, lengths = starts[filled], lengths[filled]
        if (np.diff(starts, append=len(self.bytes)) - lengths).max() > longest_gap:
            raise Unsure
        return starts, lengths

    def _check_encoding(self) -> None:
        """Only a line that could be UTF-8 is worth a look."""
        if self.plan.charset.characters:
            raise Unsure
        data = self.bytes
        high = np.flatnonzero(data > 127)
        before, after = data[high - 1], data[np.minimum(high + 1, len(data) - 1)]
        odd = np.where(data[high] < 192, before < 128, after >> 6 != 2)
        lines = np.searchsorted(self.starts, high, side="right") - 1
        for index in np.setdiff1d(lines, lines[odd]):
            if is_resaved(self.line(index), self.plan.charset):
                raise Unsure

    def line(self, index: int) -> bytes:
        start = self.starts[index]
        return bytes(self.buffer[start : start + self.lengths[index]])

    def lines(self, indices: Indices) -> tuple[bytes, ...]:
        starts = self.starts[indices]
        spans = map(slice, starts.tolist(), (starts + self.lengths[indices]).tolist())
        return tuple(map(bytes, map(self.buffer.__getitem__, spans)))

    def _dispatch(self, starts: Indices, lengths: Indices) -> Indices:
        dispatch, rtypes = self.plan.dispatch, self.plan.lines
        codes: dict[object, int] = {rtype: code for code, rtype in enumerate(rtypes)}
        codes |= {None: len(rtypes), UNSURE: -1}
        if not dispatch.span[1]:
            return np.full(len(starts), codes[dispatch.one(b"")])
        keys, places = distinct(self.columns(np.arange(*dispatch.span), starts, lengths))
        types: Indices = np.array([codes[dispatch.guesses[key]] for key in keys])[places]
        if len(unsure := np.flatnonzero(types < 0)):
            cells = self.columns(np.array(dispatch.columns), starts[unsure], lengths[unsure])
            found, places = types_by_id(self.plan, dispatch.columns, cells)
            types[unsure] = np.array([codes[rtype] for rtype in found])[places]
        return types

    def columns(self, columns: Indices, starts: Indices, lengths: Indices) -> Cells:
        cells = self.bytes.take(starts + columns[:, None], mode="clip")
        cells[columns[:, None] >= lengths] = self.plan.charset.blank[0]
        return cells

    def check_overflow(self, input: Input) -> None:
        plan, rtypes = self.plan, self.plan.lines
        own = np.array([*(rtype.length for rtype in rtypes), len(self.bytes)]).take(self.types)
        over = np.flatnonzero(self.lengths > own)
        if plan.layout.overflow == "keep" and isinstance(input.splitter, Walker):
            return
        if len(over) and plan.layout.overflow == "keep":  # only an id or a second record matters
            rest = self._dispatch(self.starts[over] + own[over], self.lengths[over] - own[over])
            identified = np.array([*(bool(rtype.ids) for rtype in rtypes), False])[rest]
            over = over[identified | (self.lengths[over] >= screening.two_records(input))]
        for index in over.tolist():
            if screening.overflow(input, self.line(index), rtypes[self.types[index]]):
                raise Unsure

    def _check_complete(self, input: Input, measured: Collection[RecordType]) -> None:
        plan, rtypes = self.plan, self.plan.lines
        if not (plan.framing.prefix and plan.framing.binary):
            return
        extents = (0 if rtype in measured else binary_extent(rtype) for rtype in rtypes)
        needed = np.array([*extents, 0]).take(self.types)
        short = np.flatnonzero(self.lengths < needed)
        types = [rtypes[code] for code in self.types[short].tolist()]
        if any(screening.incomplete(input, self.lines(short), types)):
            raise Unsure

    def matrix(self, rtype: RecordType, first: Indices) -> Cells:
        """The lines of a type's records, given the first line of each, filled out with blanks."""
        cells = empty((rtype.offsets[-1] + rtype.parts[-1].extent + 8, len(first)), np.uint8)
        for index, (part, offset) in enumerate(zip(rtype.parts, rtype.offsets, strict=True)):
            self._gather(cells[offset:], part.extent, first + index)
        return cells

    def _gather(self, out: Cells, extent: int, lines: Indices) -> None:
        lengths, blank = self.lengths[lines], self.plan.charset.blank[0]
        shortest, width = int(lengths.min()), min(extent, int(lengths.max()))
        starts, count = self.starts[lines], -(-width // 8)
        step = _TILE * max(_BLOCK // (8 * _TILE * max(count, 1)), 1)
        for start in range(0, len(starts) if width else 0, step):
            block = slice(start, start + step)
            _transpose(self._words(starts[block], count), out[:, block])
        out[width:extent] = blank
        if shortest < width:
            small = np.min_scalar_type(width)
            columns = np.arange(shortest, width, dtype=small)[:, None]
            uneven = out[shortest:width]
            uneven ^= blank
            uneven *= (columns < np.minimum(lengths, width).astype(small)).view(np.uint8)
            uneven ^= blank

    def _words(self, starts: Indices, count: int) -> NDArray[np.uint64]:
        """A row of so many eight-byte words from each start."""
        data, size = self.buffer, 8 * count
        if starts[-1] + size > len(data):
            data = b"".join((data, bytes(size)))
        windows: Cells = np.ndarray(len(data) - size + 1, f"V{size}", data, strides=(1,))
        return windows[starts].view("<u8").reshape(-1, count)


def types_by_id(plan: Plan, columns: list[int], cells: Cells) -> tuple[list[Any], Indices]:
    """From the columns that ids look at: some types of line, and each line's place among them."""
    keys, places = distinct(cells)
    line, found = np.full(columns[-1] + 1, plan.charset.blank[0], np.uint8), []
    for key in keys:
        line[columns] = np.frombuffer(key, np.uint8)
        found.append(plan.dispatch.one(line.tobytes()))
    return found, places


def _end_to_end(walked: Lines, framing: Framing) -> tuple[Indices, Indices]:
    if walked.gaps and not framing.prefix:  # empty lines
        raise Unsure
    lengths = np.fromiter(map(len, walked.lines), np.intp, len(walked.lines))
    if not lengths.any():
        raise Unsure
    return lengths.cumsum() - lengths, lengths


def _behind_words(
    data: Cells, words: tuple[bytes, ...], framing: Framing
) -> tuple[Indices, Indices]:
    """Find all that looks like a prefix; drop what no other leads to, until the chain is left."""
    assert framing.prefix
    prefix, found = framing.prefix, []
    low = prefix.at - 1 + (prefix.bytes_ - 1) * (prefix.order == "big")
    for word in words:
        places = _places(data[low : len(data) - prefix.width + low + 1], word[low])
        for index in set(range(prefix.width)) - {low}:
            places = places[data[index:].take(places) == word[index]]
        found.append(places)
    sizes = np.repeat([prefix.size(word) or 0 for word in words], list(map(len, found)))
    order = (places := np.concatenate(found)).argsort(kind="stable")
    places, sizes = places[order], sizes[order]
    for _ in range(_PRUNINGS):
        ends = places + prefix.width + sizes
        if np.array_equal(ends[:-1], places[1:]):
            return places + prefix.width, sizes
        reached = np.zeros(len(data) + 1, bool)
        reached[0] = reached[np.minimum(ends, len(data))] = True
        kept = reached[places]
        places, sizes = places[kept], sizes[kept]
    raise Unsure


def _transpose(words: NDArray[np.uint64], out: Cells) -> None:
    """Words first, and then the bytes in them: NumPy moves single bytes three times slower."""
    lines, count = words.shape
    whole = lines - lines % _TILE
    for start, stop, step in ((0, whole, _TILE), (whole, lines, lines - whole)):
        if start == stop:
            continue
        tiles = words[start:stop].reshape(-1, step, count).transpose(0, 2, 1)
        turned = empty((tiles.size + 1,), "<u8")
        turned[:-1].reshape(tiles.shape)[:] = tiles
        # Reading a word that starts at some byte, and dropping all but its lowest, picks that byte.
        shape, strides = (count, 8, len(tiles), step), (8 * step, 1, 8 * step * count, 8)
        shifted: Cells = np.ndarray(shape, "<u8", turned, 0, strides)
        np.copyto(out[: 8 * count, start:stop].reshape(shape), shifted, casting="unsafe")


def _places(data: Cells, byte: int) -> Indices:
    """`flatnonzero(data == byte)`, eight bytes at a time where no two are so close."""
    found = np.equal(data, byte, out=empty(data.shape, bool))
    packed = np.packbits(found, bitorder="little")
    octets = (packed != 0).nonzero()[0]
    bits = packed[octets]
    crowded = (bits & (bits - 1)).any()
    places: Indices = found.nonzero()[0] if crowded else octets * 8 + np.bitwise_count(bits - 1)
    return places
