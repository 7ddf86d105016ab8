"""Many cells at once: a matrix of bytes with a row per column of the file, and a column per cell.

That way round, each step of arithmetic runs over bytes that lie side by side in memory.
"""

import math
from typing import Any

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

Cells = NDArray[np.uint8]
Mask = NDArray[np.bool_]
Indices = NDArray[np.intp]


class Unsure(Exception):
    """The record reader must look at this chunk."""


def empty(shape: tuple[int, ...], dtype: Any) -> NDArray[Any]:
    """From Arrow's pool, which uses its pages again where NumPy would fault in new ones."""
    size = math.prod(shape) * np.dtype(dtype).itemsize
    return np.ndarray(shape, dtype, pa.allocate_buffer(size) if size > 2**18 else None)


def pooled(size: int) -> memoryview:
    """As `empty`, for a chunk's bytes."""
    return memoryview(pa.allocate_buffer(size)).cast("B")


def among(cells: Cells, allowed: bytes) -> Mask:
    found: Mask = np.equal(cells, allowed[0], out=empty(cells.shape, bool))
    for byte in allowed[1:]:
        found |= np.equal(cells, byte, out=empty(cells.shape, bool))
    return found


def translated(cells: Cells, table: bytes) -> Cells:
    """Each byte by a table of 256. Python's own loop is quicker than NumPy's `take`."""
    return np.frombuffer(cells.tobytes().translate(table), np.uint8).reshape(cells.shape)


def run_ends(cells: Cells) -> Indices | None:
    """Where each run of equal cells ends, if runs are long enough to pay."""
    sample = cells[:, :256]
    if 2 * np.count_nonzero((sample[:, 1:] != sample[:, :-1]).any(axis=0)) > sample.shape[1]:
        return None
    ends = np.ones(cells.shape[1], bool)
    (cells[:, 1:] != cells[:, :-1]).any(axis=0, out=ends[:-1])
    return ends.nonzero()[0] + 1


def distinct(cells: Cells) -> tuple[list[bytes], Indices]:
    """The different cells, and each cell's place among them."""
    width = len(cells)
    if width <= 2:
        keys = cells[0] if width == 1 else cells[0] + np.uint16(256) * cells[1]
        places = np.bincount(keys)
        found = places.nonzero()[0]
        places[found] = np.arange(len(found))
        return [key.to_bytes(width, "little") for key in found.tolist()], places.take(keys)
    ends = run_ends(cells)
    rows = cells.T if ends is None else cells.T[ends - 1]
    encoded = wrap(rows, pa.binary(width)).dictionary_encode()
    places = np.frombuffer(encoded.indices.buffers()[1], np.int32, len(rows)).astype(np.intp)
    places = places if ends is None else places.repeat(np.diff(ends, prepend=0))
    return encoded.dictionary.to_pylist(), places


def booleans(mask: Mask) -> Any:
    bits = pa.py_buffer(np.packbits(mask, bitorder="little"))
    return pa.Array.from_buffers(pa.bool_(), len(mask), [None, bits])


def wrap(values: NDArray[Any], type: Any = None) -> Any:
    """A NumPy array as an Arrow one, with an item per row. Quicker than `pa.array`."""
    values = np.ascontiguousarray(values)
    type = type or pa.from_numpy_dtype(values.dtype)
    return pa.Array.from_buffers(type, len(values), [None, pa.py_buffer(values)])
