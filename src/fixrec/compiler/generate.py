"""Generate one straight-line decoder per record type.

A decoder unpacks each line once and looks each cell up in a memo, which is filled by the same
`Kind.read` that the plain decoder calls. It raises `Invalid` rather than say what is wrong.
Layout text reaches the source only as checked identifiers; all else is a bound constant.
"""

import functools
import itertools
import linecache
import struct
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from typing import Any

from fixrec.compiler.memo import Memo
from fixrec.compiler.records import Origin, Record
from fixrec.compiler.rows import Group, Leaf, Member, Repeat, Row, Test, is_copy, leaves
from fixrec.fields.build import Span
from fixrec.fields.charset import Charset
from fixrec.fields.kind import Invalid, Kind
from fixrec.fields.quick import quick_reader

Decode = Callable[[tuple[bytes, ...], Origin | None], Record]

_serial = itertools.count()


@functools.cache
def draft_of(cls: Any) -> type:
    """A twin that is not frozen. Filling it and then changing its class beats `__init__`."""
    return type(cls.__name__, cls.__bases__, {"__slots__": cls.__slots__})


class Memos(dict[Kind, Memo[Any]]):
    """One memo per kind of field, shared by all the decoders of a format."""

    def __init__(self, charset: Charset) -> None:
        self._charset = charset

    def __missing__(self, kind: Kind) -> Memo[Any]:
        size = 2**18 if kind.width <= 6 else 2**20 // (kind.width + 56)
        memo = self[kind] = Memo(quick_reader(kind, self._charset), size)
        return memo


def generate(row: Row, classes: Mapping[str, Any], charset: Charset, memos: Memos) -> Decode:
    writer = _Writer(row, classes, charset, memos)
    source = writer.source()
    filename = f"<fixrec decoder {row.name} {next(_serial)}>"
    linecache.cache[filename] = (len(source), None, source.splitlines(keepends=True), filename)
    exec(compile(source, filename, "exec"), writer.names)
    decode: Decode = writer.names["decode"]
    return decode


class _Writer:
    def __init__(self, row: Row, classes: Mapping[str, Any], charset: Charset, memos: Memos):
        self.row = row
        self.classes = classes
        self.charset = charset
        self.memos = memos
        self.names: dict[str, Any] = {"Invalid": Invalid}
        self._bound: dict[int, str] = {}
        self._code = ["def decode(lines, origin):"]
        self._indent = 1
        self._locals = itertools.count()
        self._pieces = self._cut()

    def source(self) -> str:
        row = self.row
        self._unpack()
        for constant in row.constants:
            self._emit(self._lookup(constant.kind, constant.spans))
        for leaf, copy in row.mirrors:
            own, other = self._cell(leaf.spans[: len(copy.spans)]), self._cell(copy.spans)
            differ = f"{own} != {other}" if is_copy(leaf, copy) else "True"
            self._emit(f"if {differ}: raise Invalid('keys')")
        self._emit(f"record = {self._bind(draft_of(self.classes[row.name]), 'draft')}()")
        for member in row.ordered:
            self._member(member)
        for name in row.holds.keys() - row.by_name.keys():
            self._emit(f"record.{name} = ()")
        self._emit("record._lines = lines", "record._origin = origin")
        self._emit(f"record.__class__ = {self._bind(self.classes[row.name], 'cls')}")
        self._emit("return record")
        return "\n".join(self._code) + "\n"

    def _emit(self, *lines: str) -> None:
        self._code += ["    " * self._indent + line for line in lines]

    @contextmanager
    def _block(self, opening: str) -> Iterator[None]:
        self._emit(opening)
        self._indent += 1
        yield
        self._indent -= 1

    def _bind(self, value: Any, label: str) -> str:
        name = self._bound.setdefault(id(value), f"{label}{len(self._bound)}")
        self.names[name] = value
        return name

    def _cut(self) -> dict[int, int]:
        """The pieces to unpack, start to stop: no cell begins or ends inside one."""
        row = self.row
        nodes = [*row.members, *row.constants, *(copy for _, copy in row.mirrors)]
        cells = [leaf.spans for node in nodes for _, leaf in leaves(node)]
        cells += [leaf.spans[: len(copy.spans)] for leaf, copy in row.mirrors]
        runs = sorted(run for spans in cells for run in _runs(spans))
        edges = sorted({edge for run in runs for edge in run} | set(row.offsets))
        following = dict(itertools.pairwise(edges))
        pieces = {}
        for start, stop in runs:
            while start < stop:
                pieces[start] = following[start]
                start = pieces[start]
        return dict(sorted(pieces.items()))

    def _unpack(self) -> None:
        row = self.row
        self._emit("".join(f"line{index}, " for index in range(len(row.parts))) + "= lines")
        for index, (part, offset) in enumerate(zip(row.parts, row.offsets, strict=True)):
            line, layout, names, end = f"line{index}", "", "", offset
            if self.charset.characters:
                self._emit(f"if not {line}.isascii(): raise Invalid('columns')")
            for start, stop in self._pieces.items():
                if offset <= start < offset + part.length:
                    layout += f"{start - end}x{stop - start}s"
                    names += f"c{start}, "
                    end = stop
            if names:
                unpack = self._bind(struct.Struct(layout).unpack_from, "unpack")
                blank = self._bind(self.charset.blank, "blank")
                self._emit(f"{names}= {unpack}({line}.ljust({end - offset}, {blank}))")

    def _cell(self, spans: tuple[Span, ...]) -> str:
        return " + ".join(self._pieces_of(spans))

    def _pieces_of(self, spans: tuple[Span, ...]) -> Iterator[str]:
        for start, stop in _runs(spans):
            while start < stop:
                yield f"c{start}"
                start = self._pieces[start]

    def _lookup(self, kind: Kind, spans: tuple[Span, ...]) -> str:
        return f"{self._bind(self.memos[kind], 'memo')}[{self._cell(spans)}]"

    def _test(self, test: Test) -> str:
        parts = (f"record.{name} in {self._bind(codes, 'codes')}" for name, codes in test.wanted)
        return f"{'not ' * test.negated}({' and '.join(parts)})"

    def _member(self, member: Member) -> None:
        if not member.when:
            self._emit(f"record.{member.name} = {self._value(member)}")
            return
        self._emit(f"record.{member.name} = {'()' if isinstance(member, Repeat) else None}")
        with self._block(f"if {self._test(member.when)}:"):
            self._emit(f"record.{member.name} = {self._value(member)}")

    def _value(self, node: Leaf | Repeat | Group) -> str:
        """An expression for a node's value, after the statements that it needs."""
        if isinstance(node, Leaf):
            usual = self._lookup(node.kind, node.spans)
            if not node.instead:
                return usual
            test, kind = node.instead
            return f"{self._lookup(kind, node.spans)} if {self._test(test)} else {usual}"
        if isinstance(node, Repeat):
            return self._repeat(node)
        item, cls = f"item{next(self._locals)}", self.classes[node.name]
        self._emit(f"{item} = {self._bind(draft_of(cls), 'draft')}()")
        for member in node.members:
            self._emit(f"{item}.{member.name} = {self._value(member)}")
        self._emit(f"{item}.__class__ = {self._bind(cls, 'cls')}")
        return item

    def _repeat(self, repeat: Repeat) -> str:
        if repeat.is_fixed:
            return "(" + "".join(f"{self._value(slot)}, " for slot in repeat.slots) + ")"
        items = f"items{next(self._locals)}"
        self._emit(f"{items} = []")
        if counter := repeat.spec.counted_by:
            self._emit(f"count = record.{counter} or 0")
            self._emit(f"if not 0 <= count <= {len(repeat.slots)}: raise Invalid('count')")
        unused = self._bind(self.charset.unview(repeat.unused), "unused")
        for index, slot in enumerate(repeat.slots):
            filled = (f"{piece}.strip({unused})" for piece in self._pieces_of(slot.spans))
            with self._block(f"if {f'count > {index}' if counter else ' or '.join(filled)}:"):
                self._emit(f"{items}.append({self._value(slot)})")
        return f"tuple({items})"


def _runs(spans: tuple[Span, ...]) -> list[Span]:
    """Spans that follow on each other, as one."""
    runs: list[Span] = []
    for start, stop in spans:
        if runs and runs[-1][1] == start:
            start = runs.pop()[0]
        runs.append((start, stop))
    return runs
