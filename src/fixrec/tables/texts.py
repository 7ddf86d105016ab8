"""Columns of text, where every character is one byte."""

import functools
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from fixrec.fields.charset import Charset
from fixrec.fields.kind import BLANKS
from fixrec.fields.text import Text
from fixrec.tables.cells import Cells, Mask, run_ends, wrap


def text_column(kind: Text, cells: Cells) -> tuple[Any, Mask]:
    ends = run_ends(cells)
    rows = np.ascontiguousarray(cells.T if ends is None else cells.T[ends - 1])
    count, width = rows.shape
    sure: Any
    if kind.charset.is_ascii and rows.max() < 128 and kind.pad.isascii():
        offsets = np.arange(0, (count + 1) * width, width, dtype=np.int32)
        data, sure, trims = rows, np.ones(count, bool), (pc.ascii_ltrim, pc.ascii_rtrim)
    else:
        spelled, sizes = _utf8(kind.charset)
        size = sizes[rows]
        data, sure = spelled[rows][np.arange(4) < size[..., None]], size.all(axis=1)
        offsets = np.concatenate(([0], size.sum(axis=1).cumsum())).astype(np.int32)
        trims = (pc.utf8_ltrim, pc.utf8_rtrim)
    buffers = [None, pa.py_buffer(offsets), pa.py_buffer(data)]
    array = pa.Array.from_buffers(pa.string(), count, buffers)
    padding = BLANKS + kind.pad.encode(errors="ignore").decode()
    array = trims[1](array, BLANKS if kind.right else padding)
    if kind.right:
        array = trims[0](array, padding)
    if ends is None:
        return array, sure
    array = pc.run_end_decode(pa.RunEndEncodedArray.from_arrays(wrap(ends), array))
    return array, np.ones(len(array), bool) if sure.all() else sure.repeat(np.diff(ends, prepend=0))


@functools.cache
def _utf8(charset: Charset) -> tuple[NDArray[np.uint8], NDArray[np.uint8]]:
    """Each byte's character in UTF-8, and its size: 0 if the byte is no character by itself."""
    chars = [bytes([byte]).decode(charset.encoding, "ignore").encode() for byte in range(256)]
    spelled = np.frombuffer(b"".join(char.ljust(4) for char in chars), np.uint8).reshape(256, 4)
    return spelled, np.array([len(char) for char in chars], np.uint8)
