"""Generate one straight-line decoder per record type.

A decoder unpacks each line once. Amounts, which seldom repeat, are converted on the spot; any other
cell is looked up in a memo that `Kind.read` fills. On anything unusual it raises one of `GIVES_UP`,
and leaves the line to the plain decoder.
"""

import itertools
import struct
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, nullcontext
from decimal import Decimal
from typing import Any

from fixrec.codecs.moving import spreading
from fixrec.codecs.source import Source, give_up
from fixrec.fields.absent import Absent
from fixrec.fields.build import Span, present
from fixrec.fields.decimals import EXACT, Number, WithExponent
from fixrec.fields.digits import Signed
from fixrec.fields.kind import Kind
from fixrec.fields.memo import Memos
from fixrec.fields.quick import cell_reader, plain_number, sign_table
from fixrec.plan.keys import keys_of, supported
from fixrec.plan.plan import Plan
from fixrec.plan.types import Leaf, Member, RecordType, Repeat, Struct, is_copy
from fixrec.records.base import Origin, Record

Decode = Callable[[tuple[bytes, ...], Origin | None], Record]

KEYS = supported(
    anywhere="""at pic optional default lenient none flag flag.yes flag.no flag.other date century
    time sign sign.at sign.minus sign.plus sign.other overpunch usage bytes align pad blanks
    exponent exponent.at exponent.pic exponent.sign exponent.sign.at exponent.sign.minus
    exponent.sign.plus exponent.sign.other fraction fraction.at fraction.pic fraction.other
    point order occurs every unused fields""",
    top="""slides tag record.sized_by record.sized_by.field record.sized_by.plus
    const signed_by when unless instead instead.when instead.pic instead.default sequence
    counted_by record.id record.id.at record.id.is record.id.field
    record.length record.fields record.joins
    record.same record.continues record.continues.list record.continues.same
    record.continues.record format.encoding format.columns format.length format.line_end
    format.blanks format.tabs format.overflow format.others format.prefix format.prefix.width
    format.prefix.at format.prefix.bytes format.prefix.order format.prefix.counts_itself
    format.skip format.skip.lines format.skip.bytes
    format.skip.last_bytes""",
)


def generate(rtype: RecordType, plan: Plan, memos: Memos) -> Decode:
    if keys_of(rtype, plan.layout) - KEYS or not all(is_copy(*pair) for pair in rtype.mirrors):
        return give_up
    decode = _Writer(rtype, plan.classes, memos).function()
    return spreading(rtype, plan.charset, decode) if rtype.moves or rtype.sizes else decode


class _Writer:
    def __init__(self, rtype: RecordType, classes: Mapping[str, Any], memos: Memos) -> None:
        self.rtype = rtype
        self.classes = classes
        self.charset = memos.charset
        self.memos = memos
        self.code = Source("decode", "lines, origin")
        self._drafts: dict[str, type] = {}
        self._pieces = self._cut()

    def function(self) -> Decode:
        rtype = self.rtype
        self._unpack()
        for constant in rtype.constants:
            self.code.emit(self._lookup(constant.kind, constant.spans))
        self._compare_keys()
        with self._building("record", rtype.name):
            for member in rtype.ordered:
                self._member(member)
            for name in rtype.holds.keys() - rtype.by_name.keys():
                self.code.emit(f"record.{name} = ()")
            self.code.emit("record._lines = lines", "record._origin = origin")
        self.code.emit("return record")
        decode: Decode = self.code.compiled(f"decoder {rtype.name}")
        return decode

    @contextmanager
    def _building(self, variable: str, name: str) -> Iterator[None]:
        """Filling a twin that is not frozen, and then changing its class, beats `__init__`."""
        cls = self.classes[name]
        if name not in self._drafts:
            self._drafts[name] = type(name, cls.__bases__, {"__slots__": cls.__slots__})
        self.code.emit(f"{variable} = {self.code.bind(self._drafts[name], 'draft')}()")
        yield
        self.code.emit(f"{variable}.__class__ = {self.code.bind(cls, 'cls')}")

    def _cut(self) -> dict[int, int]:
        """The pieces to unpack, start to stop: no span begins or ends inside one."""
        spans = set(self.rtype.spans)
        edges = sorted({edge for span in spans for edge in span})
        following = dict(itertools.pairwise(edges))
        starts = {start for span in spans for start in _starts(span, following)}
        return {start: following[start] for start in sorted(starts)}

    def _unpack(self) -> None:
        rtype = self.rtype
        self.code.emit("".join(f"line{index}, " for index in range(len(rtype.parts))) + "= lines")
        for index, (part, offset) in enumerate(zip(rtype.parts, rtype.offsets, strict=True)):
            line, layout, names, end = f"line{index}", "", "", offset
            if self.charset.characters:
                self.code.emit(f"if not {line}.isascii(): give_up()")
            for start, stop in self._pieces.items():
                if offset <= start < offset + part.length:
                    layout += f"{start - end}x{stop - start}s"
                    names += f"c{start}, "
                    end = stop
            if names:
                unpack = self.code.bind(struct.Struct(layout).unpack_from, "unpack")
                blank = self.code.bind(self.charset.blank, "blank")
                self.code.emit(f"{names}= {unpack}({line}.ljust({end - offset}, {blank}))")

    def _compare_keys(self) -> None:
        """Keys that lie side by side on both lines, fillers apart, are compared in one piece."""
        rtype = self.rtype
        pairs = [p for one, two in rtype.mirrors for p in zip(one.spans, two.spans, strict=False)]
        runs: list[tuple[Span, Span]] = []
        for one, two in sorted(map(sorted, pairs)):
            if runs and two[0] - one[0] == runs[-1][1][0] - runs[-1][0][0]:
                (start, stop), (other, _) = runs[-1]
                idle = not any(stop <= piece < one[0] for piece in self._pieces)
                lines = [rtype.locate((at, at))[0] for at in (start, one[0], other, two[0])]
                if idle and lines[0] == lines[1] and lines[2] == lines[3]:
                    runs[-1] = (start, one[1]), (other, two[1])
                    continue
            runs.append((one, two))
        for run in runs:
            differ = " != ".join(f"line{i}[{a}:{b}]" for i, (a, b) in map(rtype.locate, run))
            self.code.emit(f"if {differ}: give_up()")

    def _pieces_of(self, spans: tuple[Span, ...]) -> list[str]:
        return [f"c{start}" for span in spans for start in _starts(span, self._pieces)]

    def _lookup(self, kind: Kind, spans: tuple[Span, ...]) -> str:
        """Calling the method is quicker than a subscript, for a subclass of dict."""
        memo = self.code.bind(self.memos[kind].__getitem__, "memo")
        return f"{memo}({' + '.join(self._pieces_of(spans))})"

    def _cell(self, kind: Kind, spans: tuple[Span, ...], repeated: bool) -> str:
        bind, lookup, pieces = self.code.bind, self._lookup(kind, spans), self._pieces_of(spans)
        if not _is_amount(present(kind), repeated):
            return lookup
        number = plain_number(kind, self.charset)
        if not number or len(pieces) != len(spans) or spans[0][1] - spans[0][0] != number.digits:
            read = bind(cell_reader(kind, self.charset), "read")
            return f"{read}({' + '.join(pieces)})" if present(kind) is kind else lookup
        digits, *rest = pieces
        value, test = f"int({digits})", f"{digits}.isdigit()"
        if isinstance(number.units, Signed):
            value += f" * {bind(sign_table(number.units, self.charset), 'sign')}[{rest.pop(0)}]"
        if rest:
            test += f" and not {rest[0]}.strip({bind(self.charset.blank, 'blank')})"
        if number.scale or rest:
            scale = bind(Decimal(-number.scale), "scale")
            value = f"{bind(EXACT.scaleb, 'scaleb')}({value}, {scale})"
        if isinstance(kind, Absent) and kind.blank:
            blank = bind(self.charset.blank * number.digits, "blank")
            lookup = f"{bind(kind.value, 'absent')} if {digits} == {blank} else {lookup}"
        return f"({value} if {test} else {lookup})"

    def _member(self, member: Member) -> None:
        code, test = self.code, member.when and self.code.test(member.when)
        if test:
            code.emit(f"record.{member.name} = {'()' if isinstance(member, Repeat) else None}")
        with code.indented(f"if {test}:") if test else nullcontext():
            code.emit(f"record.{member.name} = {self._value(member, repeated=False)}")

    def _value(self, node: Leaf | Repeat | Struct, repeated: bool = True) -> str:
        """An expression for a node's value, after the statements that it needs."""
        if isinstance(node, Leaf):
            usual = self._cell(node.kind, node.spans, repeated)
            if not node.instead:
                return usual
            test, kind = node.instead
            return f"{self._lookup(kind, node.spans)} if {self.code.test(test)} else {usual}"
        if isinstance(node, Repeat):
            return self._repeat(node)
        with self._building(item := self.code.local("item"), node.name):
            for member in node.members:
                self.code.emit(f"{item}.{member.name} = {self._value(member)}")
        return item

    def _repeat(self, repeat: Repeat) -> str:
        if repeat.is_fixed:
            return "(" + "".join(f"{self._value(slot)}, " for slot in repeat.slots) + ")"
        items = self.code.local("items")
        self.code.emit(f"{items} = []")
        if counter := repeat.spec.counted_by:
            self.code.emit(f"count = record.{counter} or 0")
            self.code.emit(f"if not 0 <= count <= {len(repeat.slots)}: give_up()")
        unused = self.code.bind(self.charset.unview(repeat.unused), "unused")
        for index, slot in enumerate(repeat.slots):
            filled = " or ".join(f"{cell}.strip({unused})" for cell in self._pieces_of(slot.spans))
            with self.code.indented(f"if count > {index}:" if counter else f"if {filled}:"):
                if index and repeat.keeps_places:
                    self.code.emit(f"if len({items}) < {index}: give_up()")
                self.code.emit(f"{items}.append({self._value(slot)})")
        return f"tuple({items})"


def _starts(span: Span, following: Mapping[int, int]) -> Iterator[int]:
    start, stop = span
    while start < stop:
        yield start
        start = following[start]


def _is_amount(kind: Kind, repeated: bool) -> bool:
    """Whether it has too many values for a memo, whose look-ups then miss the processor's cache."""
    number = kind.number if isinstance(kind, WithExponent) else kind
    if not isinstance(number, Number):
        return False
    if isinstance(number.units, Signed):
        return number.digits >= 5
    return number.digits >= 7 and not repeated
