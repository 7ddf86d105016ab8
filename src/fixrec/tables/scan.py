"""Find the lines of a chunk and their types, without making an object of any."""

import numpy as np

from fixrec.compiler.dispatch import UNSURE
from fixrec.compiler.rows import Row
from fixrec.framing.encodings import is_resaved
from fixrec.framing.splitting import CTRL_Z
from fixrec.reading import faults
from fixrec.reading.opening import Input
from fixrec.tables.cells import Cells, Indices, Unsure, among, distinct, equal_to

_TILE = 2**15


class Scan:
    """The lines of a chunk that has no odd gap and no suspect line; otherwise `Unsure`."""

    def __init__(self, input: Input, data: bytes) -> None:
        self.plan = plan = input.plan
        self.data = data
        self.bytes = np.frombuffer(data, np.uint8)
        tab = faults.forbidden_tab(input)
        if tab and tab in data:
            raise Unsure
        self.starts, self.lengths = self._by_length(input) or self._by_ends(input)
        if self.lengths.max() > input.options.limits.line_bytes:
            raise Unsure
        if (plan.charset.characters or faults.may_be_resaved(input)) and self.bytes.max() > 127:
            self._check_encoding()
        self.types = self._dispatch()
        """Each line's place in `plan.lines`, or one past them if it is unknown."""

    def _by_length(self, input: Input) -> tuple[Indices, Indices] | None:
        splitter, length = input.splitter, self.plan.shape.length or 0
        if not splitter.by_length:
            return None
        stride = length + len(splitter.newline)
        if len(self.data) % stride or not splitter.is_regular(self.data):
            raise Unsure
        starts = np.arange(0, len(self.data), stride)
        return starts, np.full(len(starts), length)

    def _by_ends(self, input: Input) -> tuple[Indices, Indices]:
        newline, data = input.splitter.newline, self.bytes
        breaks = self.plan.charset.breaks
        marks: Indices = np.flatnonzero(data <= max(breaks))
        marks = marks[among(data[marks], breaks)]
        if CTRL_Z in self.data or not len(marks) or len(marks) % len(newline):
            raise Unsure
        marks = marks.reshape(-1, len(newline)).T
        ends = marks[-1] + 1
        starts = np.concatenate(([0], ends[:-1]))
        lengths = marks[0] - starts
        longest = 2 * (self.plan.shape.length or len(data))
        if (
            ends[-1] != len(data)
            or not equal_to(data[marks], newline).all()
            or (ends - marks[0] != len(newline)).any()
            or data[starts].min() < input.splitter.lowest
            or lengths.max() >= longest
        ):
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
        return self.data[start : start + self.lengths[index]]

    def _dispatch(self) -> Indices:
        dispatch, rows = self.plan.dispatch, self.plan.lines
        codes: dict[object, int] = {row: code for code, row in enumerate(rows)}
        codes |= {None: len(rows), UNSURE: -1}
        if not dispatch.span[1]:
            return np.zeros(len(self.starts), np.intp)
        keys, places = distinct(self._columns(np.arange(*dispatch.span), slice(None)))
        types: Indices = np.array([codes[dispatch.guesses[key]] for key in keys])[places]
        if len(unsure := np.flatnonzero(types < 0)):
            columns = sorted({c for row in rows for span, _ in row.ids for c in range(*span)})
            keys, places = distinct(self._columns(np.array(columns), unsure))
            line, found = np.full(columns[-1] + 1, self.plan.charset.blank[0], np.uint8), []
            for key in keys:
                line[columns] = np.frombuffer(key, np.uint8)
                found.append(codes[dispatch.one(line.tobytes())])
            types[unsure] = np.array(found)[places]
        return types

    def _columns(self, columns: Indices, lines: Indices | slice) -> Cells:
        cells = self.bytes.take(self.starts[lines] + columns[:, None], mode="clip")
        cells[columns[:, None] >= self.lengths[lines]] = self.plan.charset.blank[0]
        return cells

    def matrix(self, row: Row, first: Indices) -> Cells:
        """The lines of a row's records, given the first line of each, filled out with blanks."""
        cells = np.empty((row.offsets[-1] + row.parts[-1].extent, len(first)), np.uint8)
        for index, (part, offset) in enumerate(zip(row.parts, row.offsets, strict=True)):
            self._gather(cells[offset : offset + part.extent], first + index)
        return cells

    def _gather(self, out: Cells, lines: Indices) -> None:
        starts, lengths = self.starts[lines], self.lengths[lines]
        shortest, width = int(lengths.min()), min(len(out), int(lengths.max()))
        data = self.data
        if starts[-1] + width > len(data):
            data += bytes(width)
        windows: Cells = np.ndarray(len(data) - width + 1, f"V{width}", data, strides=(1,))
        rows = windows[starts].view(np.uint8).reshape(-1, width)
        step = max(_TILE // width, 1)  # turned in pieces that stay in the processor's cache
        for at in range(0, len(rows), step):
            out[:width, at : at + step] = rows[at : at + step].T
        blank = self.plan.charset.blank[0]
        out[width:] = blank
        if shortest < width:
            past = np.arange(shortest, width)[:, None] >= lengths
            np.copyto(out[shortest:width], blank, where=past)
