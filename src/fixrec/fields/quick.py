"""Read a cell straight from its bytes, with a short cut for the commonest spellings."""

from collections.abc import Callable
from typing import Any

from fixrec.fields.absent import Absent
from fixrec.fields.charset import Charset
from fixrec.fields.decimals import EXACT, Number
from fixrec.fields.digits import Digits, Signed
from fixrec.fields.kind import Kind
from fixrec.fields.text import Text

Reader = Callable[[bytes], Any]


def quick_reader(kind: Kind, charset: Charset) -> Reader:
    """Whatever is not plainly digits or plainly text goes to `kind.read`."""

    def read(cell: bytes) -> Any:
        return kind.read(charset.view(cell))

    inner = kind.kind if isinstance(kind, Absent) and not kind.spellings else kind
    if not charset.is_ascii:
        return read
    if isinstance(inner, Text) and not inner.right and inner.pad == " " and not charset.multibyte:
        return lambda cell: (cell.isascii() and cell.decode().rstrip(" \0")) or read(cell)
    return _number(inner, charset, read) if isinstance(inner, Number) else read


def _number(kind: Number, charset: Charset, read: Reader) -> Reader:
    units, power, scale = kind.units, -kind.scale, EXACT.scaleb
    digits = units.number if isinstance(units, Signed) else units
    if not isinstance(digits, Digits) or digits.point:
        return read
    if not isinstance(units, Signed):
        if kind.decimal:
            return lambda cell: scale(int(cell), power) if cell.isdigit() else read(cell)
        return lambda cell: int(cell) if cell.isdigit() else read(cell)
    signs = {charset.unview(sign)[0]: 1 for sign in units.plus}
    signs |= {charset.unview(sign)[0]: -1 for sign in units.minus}
    decimal = kind.decimal

    def signed(cell: bytes) -> Any:
        if (head := cell[:-1]).isdigit() and (sign := signs.get(cell[-1])):
            return scale(sign * int(head), power) if decimal else sign * int(head)
        return read(cell)

    return signed
