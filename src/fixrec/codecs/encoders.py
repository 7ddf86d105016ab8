"""Generate straight-line encoders: one for a new record of a type, and one for an edited one.

They take anything that has the values as attributes, with deciders and counters already settled.
They write what the plain encoder would, or raise one of `GIVES_UP` and leave the record to it.
"""

from collections.abc import Callable, Sequence
from contextlib import nullcontext
from typing import Any

from fixrec.codecs.cells import Cells
from fixrec.codecs.source import Source, give_up
from fixrec.fields.build import Span
from fixrec.plan.keys import keys_of, supported
from fixrec.plan.plan import Plan
from fixrec.plan.types import Leaf, Member, RecordType, Repeat, Struct, merged, mirrored

Encode = Callable[[Any], tuple[bytes, ...]]
Patch = Callable[[Any, Any, Sequence[bytes]], tuple[bytes, ...]]
"""Takes the values, the record as it was, and its lines."""

KEYS = supported(
    anywhere="""at pic optional default lenient none flag flag.yes flag.no flag.other date century
    time sign sign.at sign.minus sign.plus sign.other overpunch usage bytes align pad blanks
    exponent exponent.at exponent.pic exponent.sign exponent.sign.at exponent.sign.minus
    exponent.sign.plus exponent.sign.other fraction fraction.at fraction.pic fraction.other
    point order occurs every unused fields""",
    top="""const signed_by when unless instead instead.when instead.pic instead.default sequence
    counted_by record.id record.id.at record.id.is record.id.field
    record.length record.fields record.joins
    record.same record.continues record.continues.list record.continues.same
    record.continues.record format.encoding format.columns format.length format.line_end
    format.blanks format.tabs format.overflow format.others format.prefix format.prefix.width
    format.prefix.at format.prefix.bytes format.prefix.order format.prefix.counts_itself
    format.skip format.skip.lines format.skip.bytes
    format.skip.last_bytes""",
)


def generate_encoder(rtype: RecordType, plan: Plan) -> Encode:
    return give_up if keys_of(rtype, plan.layout) - KEYS else _New(rtype, plan).function()


def generate_patcher(rtype: RecordType, plan: Plan) -> Patch:
    return give_up if keys_of(rtype, plan.layout) - KEYS else _Edited(rtype, plan).function()


def _cells_of(plan: Plan) -> Cells:
    return Cells()


class _Writer:
    """Writes members into `text`, the record's lines end to end."""

    def __init__(self, rtype: RecordType, plan: Plan, parameters: str) -> None:
        self.rtype = rtype
        self.plan = plan
        self.code = Source("encode", parameters)
        self._cells = plan.once(_cells_of)

    def put(self, span: Span, cell: str) -> None:
        self.code.emit(f"text = text[:{span[0]}] + {cell} + text[{span[1]}:]")

    def repeat(self, repeat: Repeat, items: str, old: str | None) -> None:
        """For one whose length varies."""
        raise NotImplementedError

    def member(self, member: Member, was: str | None) -> None:
        code, value = self.code, f"record.{member.name}"
        if member.when:
            with code.indented(f"if not {code.test(member.when)}:"):
                empty = f"type({value}) is tuple and not {value}"
                code.emit(f"if not ({value} is None or {empty}): give_up()")
        with code.indented("else:") if member.when else nullcontext():
            self.node(member, value, was and f"{was}.{member.name}")

    def node(self, node: Leaf | Repeat | Struct, value: str, old: str | None) -> None:
        """Write the value of an expression, unless it is the `old` one."""
        code = self.code
        changed = f"{value} is not {old} and (type({value}) is not type({old}) or {value} != {old})"
        with code.indented(f"if {changed}:") if old else nullcontext():
            if isinstance(node, Leaf):
                self._leaf(node, value)
                return
            own, was = code.local("own"), old and code.local("was")
            code.emit(f"{own}, {was} = {value}, {old}" if old else f"{own} = {value}")
            cls = tuple if isinstance(node, Repeat) else self.plan.classes[node.name]
            code.emit(f"if type({own}) is not {code.bind(cls, 'cls')}: give_up()")
            if isinstance(node, Struct):
                for member in node.members:
                    self.node(member, f"{own}.{member.name}", was and f"{was}.{member.name}")
            elif node.is_fixed:
                code.emit(f"if len({own}) != {len(node.slots)}: give_up()")
                for index, slot in enumerate(node.slots):
                    self.node(slot, f"{own}[{index}]", was and f"{was}[{index}]")
            else:
                if counter := node.spec.counted_by:
                    code.emit(f"if len({own}) != (record.{counter} or 0): give_up()")
                self.repeat(node, own, was)

    def _leaf(self, leaf: Leaf, value: str) -> None:
        code, cell = self.code, self.code.local("cell")
        code.emit(f"value = {value}")
        if leaf.instead:
            with code.indented(f"if {code.test(leaf.instead[0])}:"):
                self._cells.emit(code, leaf.instead[1], cell)
        with code.indented("else:") if leaf.instead else nullcontext():
            self._cells.emit(code, leaf.kind, cell)
        self._spread(leaf, cell)
        for copy in (copy for own, copy in self.rtype.mirrors if own is leaf):
            if copy.kind == leaf.kind and not leaf.instead:
                self._spread(copy, cell)
                continue
            mirror, one, two = (code.bind(x, "mirror") for x in (mirrored, leaf, copy))
            code.emit(f"value = {mirror}({value}, {one}, {two})")
            self._cells.emit(code, copy.kind, other := code.local("cell"))
            self._spread(copy, other)

    def _spread(self, leaf: Leaf, cell: str) -> None:
        done = 0
        for start, stop in merged(leaf.own_spans):
            part = f"[{done}:{(done := done + stop - start)}]"
            self.put((start, stop), cell if stop - start == leaf.kind.width else cell + part)

    def require_used(self, repeat: Repeat, slot: Leaf | Struct) -> None:
        if repeat.unused:
            cell = " + ".join(f"text[{start}:{stop}]" for start, stop in merged(slot.spans))
            unused = self.code.bind(repeat.unused, "unused")
            self.code.emit(f"if not ({cell}).strip({unused}): give_up()")

    def require_shared_signs(self) -> None:
        """The sign column is right if the field that owns it has the same sign."""
        for leaf in self.rtype.borrowers:
            own, lender = f"record.{leaf.name}", f"record.{leaf.spec.signed_by}"
            agree = f"{lender} and ({own} < 0) == ({lender} < 0)"
            if self.rtype.leaf(str(leaf.spec.signed_by)).spec.lenient:
                agree = "False"
            self.code.emit(f"if {own} and not ({agree}): give_up()")

    def writes_ids(self) -> bool:
        """Whether a value may stand in a column that tells the type of its line."""
        rtype, columns = self.rtype, self.plan.dispatch.columns
        nodes = (*rtype.members, *(copy for _, copy in rtype.mirrors))
        spans = [rtype.locate(span)[1] for node in nodes for span in node.spans]
        return any(start <= column < stop for start, stop in spans for column in columns)

    def finish(self, check_ids: bool) -> Any:
        code = self.code
        if check_ids:
            may_read = code.bind(self.plan.dispatch.may_read, "may_read")
            code.emit(
                f"if not {may_read}({code.bind(self.rtype.parts, 'parts')}, lines): give_up()"
            )
        code.emit("return lines")
        return code.compiled(f"encoder {self.rtype.name}")


class _New(_Writer):
    """Members that always take the same columns are joined in one go. The others follow."""

    def __init__(self, rtype: RecordType, plan: Plan) -> None:
        super().__init__(rtype, plan, "record")
        self._held: dict[Span, str] | None = {}

    def function(self) -> Encode:
        rtype, code, blank = self.rtype, self.code, self.rtype.blank(self.plan.filler)
        for member in filter(_is_steady, rtype.members):
            self.member(member, None)
        held, self._held, pieces, end = self._held or {}, None, [], 0
        for (start, stop), cell in [*sorted(held.items()), ((rtype.length, 0), "")]:
            pieces += [code.bind(blank[end:start], "blank"), cell] if start > end else [cell]
            end = stop
        code.emit(f"text = ''.join([{', '.join(pieces)}])")
        for member in rtype.members:
            if not _is_steady(member):
                self.member(member, None)
        self.require_shared_signs()
        charset = self.plan.charset
        spans = [
            (at, at + part.length) for at, part in zip(rtype.offsets, rtype.parts, strict=True)
        ]
        texts, unview = [f"text[{a}:{b}]" for a, b in spans], code.bind(charset.unview, "unview")
        if charset.is_ascii:
            code.emit(f"if text.isascii(): lines = {''.join(f'{t}.encode(), ' for t in texts)}")
        with code.indented("else:") if charset.is_ascii else nullcontext():
            code.emit(f"lines = {''.join(f'{unview}({text}), ' for text in texts)}")
        bare = [charset.unview(blank[start:stop]) for start, stop in spans]
        sure = self.plan.dispatch.may_read(rtype.parts, bare) and not self.writes_ids()
        encode: Encode = self.finish(check_ids=not sure)
        return encode

    def put(self, span: Span, cell: str) -> None:
        if self._held is None:
            super().put(span, cell)
        else:
            self._held[span] = cell

    def repeat(self, repeat: Repeat, items: str, old: str | None) -> None:
        code, filler = self.code, repeat.vacancy(self.plan.filler)
        code.emit(f"if len({items}) > {len(repeat.slots)}: give_up()")
        for index, slot in enumerate(repeat.slots):
            with code.indented(f"if len({items}) > {index}:"):
                self.node(slot, f"{items}[{index}]", None)
                self.require_used(repeat, slot)
            with code.indented("else:"):
                for start, stop in merged(slot.spans):
                    self.put((start, stop), code.bind(filler * (stop - start), "filler"))


class _Edited(_Writer):
    """Only values that differ are written. A change of shape is left to the plain encoder."""

    def __init__(self, rtype: RecordType, plan: Plan) -> None:
        super().__init__(rtype, plan, "record, was, lines")

    def function(self) -> Patch:
        rtype, code, charset = self.rtype, self.code, self.plan.charset
        parts = list(enumerate(rtype.parts))
        code.emit("".join(f"line{index}, " for index, _ in parts) + "= lines")
        for index, _ in parts:
            view = f"{code.bind(charset.view, 'view')}(line{index})"
            quick = (
                f"line{index}.decode() if line{index}.isascii() else " if charset.is_ascii else ""
            )
            code.emit(f"old{index} = {quick}{view}")
        padded = (f"old{index}[:{part.length}].ljust({part.length})" for index, part in parts)
        code.emit(f"text = {' + '.join(padded)}")
        for leaf in rtype.deciders:
            code.emit(f"if record.{leaf.name} != was.{leaf.name}: give_up()")
        for member in rtype.members:
            self.member(member, "was")
        self.require_shared_signs()
        for (index, part), offset in zip(parts, rtype.offsets, strict=True):
            self._line(f"line{index}", f"old{index}", offset, part.length)
        code.emit("lines = " + "".join(f"line{index}, " for index, _ in parts))
        patch: Patch = self.finish(check_ids=self.writes_ids())
        return patch

    def _line(self, line: str, old: str, offset: int, length: int) -> None:
        """A short line stays as short as it can; a long one keeps its end."""
        code, charset = self.code, self.plan.charset
        code.emit(f"new = text[{offset}:{offset + length}]")
        short, long = f"new.rstrip(' ').ljust(len({old}))", f"new + {old}[{length}:]"
        code.emit(f"new = {short} if len({old}) <= {length} else {long}")
        respelled = f"{code.bind(charset.respell, 'respell')}(new, {line})"
        quick = "new.encode() if new.isascii() else " if charset.is_ascii else ""
        code.emit(f"if new != {old}: {line} = {quick}{respelled}")

    def repeat(self, repeat: Repeat, items: str, old: str | None) -> None:
        self.code.emit(f"if len({items}) != len({old}): give_up()")
        for index, slot in enumerate(repeat.slots):
            with self.code.indented(f"if len({items}) > {index}:"):
                self.require_used(repeat, slot)
                self.node(slot, f"{items}[{index}]", f"{old}[{index}]")
                self.require_used(repeat, slot)


def _is_steady(node: Leaf | Repeat | Struct) -> bool:
    """Whether it takes the same columns in every record."""
    if isinstance(node, Struct):
        return all(map(_is_steady, node.members))
    if isinstance(node, Repeat):
        return not node.when and node.is_fixed and _is_steady(node.slots[0])
    return not node.when
