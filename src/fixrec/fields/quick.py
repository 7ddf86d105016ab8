"""Short cuts for the commonest spellings. Whatever they do not cover goes to `Kind.read`."""

import codecs
import contextlib
import functools
from collections.abc import Callable
from typing import Any

import attrs

from fixrec.fields.absent import usual
from fixrec.fields.binary import Binary, Packed
from fixrec.fields.charset import Charset
from fixrec.fields.decimals import EXACT, Number, WithExponent
from fixrec.fields.digits import Digits, Signed
from fixrec.fields.kind import BLANKS, Invalid, Kind
from fixrec.fields.overpunch import Overpunched
from fixrec.fields.text import Text

Reader = Callable[[bytes], Any]

_scaleb = EXACT.scaleb


def plain_number(kind: Kind, charset: Charset) -> Number | None:
    """The number that a cell is if its first span is all ASCII digits, and any exponent blank."""
    number = usual(kind)
    number = number.number if isinstance(number, WithExponent) else number
    if not charset.is_ascii or not isinstance(number, Number):
        return None
    digits = number.units.number if isinstance(number.units, Signed) else number.units
    return number if isinstance(digits, Digits) and not digits.point else None


@functools.lru_cache(256)
def sign_table(kind: Signed, charset: Charset) -> dict[bytes, int]:
    """1 or -1, for each byte that is a sign."""
    one, table = attrs.evolve(kind, number=Digits(1)), {}
    for byte in (bytes([code]) for code in range(256)):
        with contextlib.suppress(Invalid):
            table[byte] = one.read("1" + charset.view(byte))
    return table


def cell_reader(kind: Kind, charset: Charset) -> Reader:
    def read(cell: bytes) -> Any:
        return kind.read(charset.view(cell))

    inner = usual(kind)
    if isinstance(inner, Text) and not inner.right and inner.pad == " ":
        return _text(charset, read)
    number = inner if isinstance(inner, Number) else plain_number(kind, charset)
    if not number or number.width != kind.width:
        return read
    units, power = number.units, -number.scale
    if isinstance(units, Packed):
        return _packed(units, power, read)
    if isinstance(units, Binary):
        return _binary(units, power, read)
    if isinstance(units, Overpunched) and not units.leading:
        return _overpunched(units, power, charset, read)
    if isinstance(units, Digits) and not units.point:
        return _digits(power, charset, read)
    return read


def _text(charset: Charset, read: Reader) -> Reader:
    if charset.is_ascii:
        return lambda cell: (cell.isascii() and cell.decode().rstrip(BLANKS)) or read(cell)
    if charset.multibyte:
        return read
    table = charset.decoding

    def text(cell: bytes) -> Any:
        try:
            return codecs.charmap_decode(cell, "strict", table)[0].rstrip(BLANKS) or read(cell)
        except UnicodeError:
            return read(cell)

    return text


def _digits(power: int, charset: Charset, read: Reader) -> Reader:
    table = None if charset.is_ascii else charset.to_ascii

    def digits(cell: bytes) -> Any:
        text = cell.translate(table) if table else cell
        if not text.isdigit():
            return read(cell)
        return _scaleb(int(text), power) if power else int(text)

    return digits


def _overpunched(kind: Overpunched, power: int, charset: Charset, read: Reader) -> Reader:
    table = charset.to_ascii
    endings = {
        byte: (digit, -1 if zone in kind.minus else 1)
        for zone in kind.minus + kind.plus
        for digit, byte in enumerate(charset.unview(zone))
    }

    def overpunched(cell: bytes) -> Any:
        text, ending = cell[:-1].translate(table), endings.get(cell[-1])
        if not ending or not text.isdigit():
            return read(cell)
        units = (10 * int(text) + ending[0]) * ending[1]
        return _scaleb(units, power) if power else units

    return overpunched


def _packed(kind: Packed, power: int, read: Reader) -> Reader:
    signs = dict.fromkeys("acef", 1) | dict.fromkeys("bd" if kind.signed else "", -1)
    bound = 10**kind.digits

    def packed(cell: bytes) -> Any:
        nibbles = cell.hex()
        try:
            size, sign = int(nibbles[:-1]), signs[nibbles[-1]]
        except (ValueError, KeyError):
            return read(cell)
        if size >= bound:
            return read(cell)
        return _scaleb(size * sign, power) if power else size * sign

    return packed


def _binary(kind: Binary, power: int, read: Reader) -> Reader:
    order, signed, bound = kind.order, kind.signed, 10**kind.digits

    def binary(cell: bytes) -> Any:
        units = int.from_bytes(cell, order, signed=signed)
        if abs(units) >= bound:
            return read(cell)
        return _scaleb(units, power) if power else units

    return binary
