"""Many cells at once: a matrix of bytes with a row per column of the file, and a column per cell.

That way round, each step of arithmetic runs over bytes that lie side by side in memory.
"""

from typing import Any

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

Cells = NDArray[np.uint8]
Mask = NDArray[np.bool_]
Indices = NDArray[np.intp]


class Unsure(Exception):
    """The record reader must look at this chunk."""


def among(cells: Cells, allowed: bytes) -> Mask:
    found = np.zeros(cells.shape, bool)
    for byte in allowed:
        found |= cells == byte
    return found


def equal_to(cells: Cells, text: bytes) -> Mask:
    same: Mask = (cells == np.frombuffer(text, np.uint8)[:, None]).all(axis=0)
    return same


def runs(cells: Cells) -> tuple[Cells, Indices | None]:
    """Leave out cells that repeat the one before, if that pays. Also gives each cell's run."""
    changes = (cells[:, 1:] != cells[:, :-1]).any(axis=0)
    if 4 * np.count_nonzero(changes) > len(changes):
        return cells, None
    starts = np.concatenate(([0], np.flatnonzero(changes) + 1))
    lengths = np.diff(starts, append=cells.shape[1])
    return cells[:, starts], np.repeat(np.arange(len(starts)), lengths)


def distinct(cells: Cells) -> tuple[list[bytes], Indices]:
    """The different cells, and each cell's place among them."""
    cells, run = runs(cells)
    width, count = cells.shape
    data = pa.py_buffer(np.ascontiguousarray(cells.T))
    encoded = pa.Array.from_buffers(pa.binary(width), count, [None, data]).dictionary_encode()
    places = encoded.indices.to_numpy().astype(np.intp)
    return encoded.dictionary.to_pylist(), places if run is None else places[run]


def bits(mask: Mask) -> Any:
    return pa.py_buffer(np.packbits(mask, bitorder="little"))


def booleans(mask: Mask) -> Any:
    return pa.Array.from_buffers(pa.bool_(), len(mask), [None, bits(mask)])


def wrap(values: NDArray[Any], type: Any = None) -> Any:
    """A NumPy array as an Arrow one. `pa.array` would do, after importing pandas."""
    values = np.ascontiguousarray(values)
    type = type or pa.from_numpy_dtype(values.dtype)
    return pa.Array.from_buffers(type, len(values), [None, pa.py_buffer(values)])
