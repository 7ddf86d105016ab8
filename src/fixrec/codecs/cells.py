"""Source that turns a value into its cell: what `Kind.write` gives, by a shorter way.

Kinds and values are told by their exact class, so that whatever is not known here goes to
`Kind.write`. True equals 1, and must not find its cell in a memo.
"""

import datetime
import functools
import string
from collections.abc import Callable
from decimal import Decimal
from typing import Any

from fixrec.codecs.source import Source
from fixrec.fields.absent import Absent, usual
from fixrec.fields.build import value_type
from fixrec.fields.decimals import EXACT, Number, WithExponent, to_units
from fixrec.fields.digits import Digits, Signed
from fixrec.fields.kind import Kind
from fixrec.fields.memo import Memo
from fixrec.fields.text import Text

_PRINTABLE = string.ascii_letters + string.digits + string.punctuation + " "


class Cells:
    def __init__(self) -> None:
        self._memos: dict[Kind, Memo[str]] = {}

    def emit(self, code: Source, kind: Kind, cell: str) -> None:
        """Statements that set the variable `cell` from the variable `value`."""
        inner, cls = usual(kind), value_type(kind)
        if not _is_plain(inner):
            spelled = f"{code.bind(kind, 'kind')}.write(value)"
            if cls in (str, int, bool, datetime.date):
                known = f"type(value) is {code.bind(cls, 'cls')}"
                spelled = f"{code.bind(self._memo(kind), 'memo')}[value] if {known} else {spelled}"
            code.emit(f"{cell} = {spelled}")
        elif type(kind) is Absent and kind.value is None:
            code.emit(f"if value is None: {cell} = {code.bind(kind.write(None), 'none')}")
            with code.indented("else:"):
                _number(code, inner, cell)
        else:
            _number(code, inner, cell)

    def _memo(self, kind: Kind) -> Memo[str]:
        if kind not in self._memos:
            self._memos[kind] = Memo(_writer(kind), 2**19 // (kind.width + 40))
        return self._memos[kind]


def _writer(kind: Kind) -> Callable[[Any], str]:
    text = usual(kind)
    if type(text) is not Text or text.right or text.pad != " ":
        return kind.write
    if text.charset.view(_PRINTABLE.encode(text.charset.encoding, "ignore")) != _PRINTABLE:
        return kind.write
    width = text.width

    def write(value: str) -> str:
        plain = value.isascii() and value.isprintable() and len(value) <= width and value.strip()
        return value.ljust(width) if plain else kind.write(value)

    return write


def _is_plain(kind: Any) -> bool:
    """Whether it is digits padded with zeros, with perhaps a sign and an exponent after them."""
    if type(kind) is WithExponent:
        return kind.number.scale < kind.number.digits and _is_plain(kind.number)
    if type(kind) is not Number:
        return False
    digits = kind.units.number if type(kind.units) is Signed else kind.units
    return type(digits) is Digits and digits.pad == "0" and not digits.point


def _number(code: Source, kind: Number | WithExponent, cell: str) -> None:
    number, end = (kind, "") if isinstance(kind, Number) else (kind.number, kind.power.write(0))
    exactly = f"{code.bind(to_units, 'to_units')}(value, {number.scale})"
    if number.scale:
        step = code.bind(EXACT.scaleb(1, -number.scale), "step")
        known = f"type(value) is {code.bind(Decimal, 'cls')} and value.same_quantum({step})"
        scaled = "str(value).replace('.', '')"
        if number.scale > 6:  # `str` may then write an exponent
            scaled = f"{code.bind(EXACT.scaleb, 'scaleb')}(value, {number.scale})"
        code.emit(f"value = int({scaled}) if {known} else {exactly}")
    else:
        code.emit(f"if type(value) is not int: value = {exactly}")
    if isinstance(units := number.units, Signed):
        plus = _digits(code, "value", units.number.width, units.plus[0] + end)
        minus = _digits(code, "-value", units.number.width, units.minus[0] + end)
    else:
        plus, minus = _digits(code, "value", units.width, end), "give_up()"
    code.emit(f"{cell} = {plus} if value >= 0 else {minus}")


def _digits(code: Source, value: str, width: int, end: str) -> str:
    """For a value that is not negative. Two look-ups beat `str`; one too large is in no table."""
    if width <= 3:
        return f"{code.bind(_table(width, end), 'digits')}[{value}]"
    if width <= 7:
        high, low = code.bind(_table(width - 3, ""), "digits"), code.bind(_table(3, end), "digits")
        return f"{high}[{value} // 1000] + {low}[{value} % 1000]"
    text = f"str({value}).zfill({width})" + (f" + {code.bind(end, 'end')}" if end else "")
    return f"({text} if {value} < {10**width} else give_up())"


@functools.lru_cache(64)
def _table(width: int, end: str) -> tuple[str, ...]:
    return tuple(str(number).zfill(width) + end for number in range(10**width))
