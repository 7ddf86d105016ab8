"""Cells into the lines of a page."""

from typing import Any

import numpy as np

from fixrec.fields.build import Span
from fixrec.plan.types import RecordType, merged
from fixrec.tables.cells import Cells, Indices
from fixrec.tables.writing.pages import Page
from fixrec.tables.writing.spelling import items

_TILE = 2048


class Canvas:
    """The lines that have one type, joined or not, in some records. Columns are the type's."""

    def __init__(self, page: Page, rtype: RecordType, firsts: Indices) -> None:
        lines = [np.minimum(firsts + n, len(page.lengths) - 1) for n in range(len(rtype.parts))]
        self.rtype = rtype
        self._bytes = page.bytes
        self._blank = page.plan.charset.blank[0]
        self._starts = [page.starts[own] for own in lines]
        self._lengths = [page.lengths[own] for own in lines]
        self._shortest = [own.min() for own in self._lengths]
        self._waiting: list[tuple[Any, int, Any]] = []

    def put(self, spans: tuple[Span, ...], cells: Cells, rows: Indices | None) -> Any:
        """Cells for some rows, or for all. Returns those whose line is too short for them."""
        is_short: Any = False
        for start, stop in merged(spans, self.rtype.offsets):
            line, (column, end) = self.rtype.locate((start, stop))
            own, cells = items(cells[:, : stop - start]), cells[:, stop - start :]
            size = len(self._bytes) - column - own.itemsize + 1
            windows = np.ndarray(max(size, 0), own.dtype, self._bytes[column:], 0, 1)
            if rows is None and end <= self._shortest[line]:
                self._waiting.append((windows, line, own))
                continue
            self.flush()
            some = slice(None) if rows is None else rows
            starts, fits = self._starts[line][some], self._lengths[line][some] >= end
            if not fits.all():
                starts, own, is_short = starts[fits], own[fits], is_short | ~fits
            windows[starts] = own
        return is_short

    def flush(self) -> None:
        """Put the cells that wait, in a few lines at a time, which then stay in the cache."""
        for start in range(0, len(self._starts[0]) if self._waiting else 0, _TILE):
            places = [_compact(starts[start : start + _TILE]) for starts in self._starts]
            for windows, line, cells in self._waiting:
                windows[places[line]] = cells[start : start + _TILE]
        self._waiting.clear()

    def byte_at(self, rows: Indices, column: int) -> Cells:
        self.flush()
        line, (column, _) = self.rtype.locate((column, column + 1))
        found = self._bytes.take(self._starts[line][rows] + column, mode="clip")
        if column >= self._shortest[line]:
            found[self._lengths[line][rows] <= column] = self._blank
        return found


def _compact(starts: Indices) -> Indices | slice:
    """A slice, which is quicker, if they are evenly spaced."""
    steps = starts[1:] - starts[:-1]
    is_even = len(steps) and steps[0] and (steps == steps[0]).all()
    return slice(starts[0], starts[-1] + 1, steps[0]) if is_even else starts
