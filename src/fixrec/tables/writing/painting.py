"""Columns onto lines, as `codecs.encode` puts values there. What it would refuse is left to it."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pyarrow.compute as pc

from fixrec.fields.build import Span, present
from fixrec.fields.digits import Signed
from fixrec.fields.kind import Invalid, Kind
from fixrec.plan.plan import Plan
from fixrec.plan.types import Leaf, RecordType, Repeat, Struct
from fixrec.tables.cells import Cells, Mask, Unsure, among, wrap
from fixrec.tables.columns import holds
from fixrec.tables.scan import types_by_id
from fixrec.tables.writing.canvas import Canvas
from fixrec.tables.writing.objects import python_values
from fixrec.tables.writing.spelling import holds_only, spell
from fixrec.tables.writing.typed import Node, Spread, Tree, is_valid


def differs(new: Any, old: Any) -> Any:
    if isinstance(new, Spread):
        return np.logical_or.reduce([new.sizes != old.sizes, *map(differs, new.slots, old.slots)])
    if isinstance(new, dict):
        return np.logical_or.reduce([differs(new[name], old[name]) for name in new])
    if new.equals(old):
        return np.zeros(len(new), bool)
    unequal = pc.not_equal(new, old)
    if not unequal.null_count:
        return np.asarray(unequal)
    return np.asarray(unequal.fill_null(False)) | (is_valid(new) != is_valid(old))


class Painter:
    """Paints new lines, or where there are old values, only the cells that differ from them."""

    def __init__(self, plan: Plan, canvas: Canvas, left: Mask) -> None:
        self.plan = plan
        self.canvas = canvas
        self.left = left
        """The records that the reference must write. Their lines here mean nothing."""

    def record(self, new: Tree, old: Tree | None, wanted: Mask) -> None:
        rtype, values = self.canvas.rtype, (old or {}) | new
        for leaf in rtype.deciders if old is None else ():
            self.left |= wanted & ~_reads_back(leaf.kind, new[leaf.name])
        for member in (member for member in rtype.members if member.name in new):
            name, own = member.name, wanted
            was = None if old is None else old[name]
            if member.when:
                own = wanted & holds(member.when, values)
                is_there = (
                    new[name].sizes > 0 if isinstance(member, Repeat) else is_valid(new[name])
                )
                self.left |= wanted & ~own & is_there
            if isinstance(member, Leaf) and member.instead:
                chosen = holds(member.instead[0], values)
                self._leaf(member, member.instead[1], new[name], was, own & chosen)
                own = own & ~chosen
            self._node(member, new[name], was, own)
        self.canvas.flush()
        for leaf in rtype.borrowers:
            self._check_sign(leaf, values[leaf.name], wanted)
        for offset, part in zip(rtype.offsets, rtype.parts, strict=True):
            self._check_id(part, offset, wanted, is_new=old is None)

    def _node(self, node: Node, new: Any, old: Any, wanted: Mask) -> None:
        if isinstance(node, Leaf):
            self._leaf(node, node.kind, new, old, wanted)
        elif isinstance(node, Struct):
            for member in node.members:
                self._node(member, new[member.name], old and old[member.name], wanted)
        else:
            self._repeat(node, new, old, wanted)

    def _leaf(self, leaf: Leaf, kind: Kind, new: Any, old: Any, wanted: Mask) -> None:
        if old is not None:
            wanted = wanted & differs(new, old)
        if not wanted.any():
            return
        rows = None if wanted.all() else np.flatnonzero(wanted)
        cells, sure = spell(kind, new if rows is None else new.take(wrap(rows)), self.plan.charset)
        left = ~sure
        for own in (leaf, *(copy for key, copy in self.canvas.rtype.mirrors if key is leaf)):
            left[self.canvas.put(own.own_spans, cells, rows)] = True
        if left.any():
            self.left[left if rows is None else rows[left]] = True

    def _check_sign(self, leaf: Leaf, values: Any, wanted: Mask) -> None:
        """The sign that another field has written must suit this one too."""
        signed = getattr(present(leaf.kind), "units", None)
        if type(signed) is not Signed or leaf.instead:
            raise Unsure
        signs = self.canvas.byte_at(np.arange(len(wanted)), leaf.spans[-1][0])
        for test, right in ((pc.less, signed.minus), (pc.greater, signed.plus)):
            is_right = among(signs, self.plan.charset.unview("".join(right)))
            self.left |= wanted & ~is_right & np.asarray(test(values, 0).fill_null(False))

    def _repeat(self, repeat: Repeat, new: Spread, old: Spread | None, wanted: Mask) -> None:
        most = len(repeat.slots)
        fits = new.sizes == most if repeat.is_fixed else new.sizes <= most
        fits &= old is None or new.sizes == old.sizes
        self.left |= wanted & ~fits
        wanted = wanted & fits
        for index, slot in enumerate(repeat.slots):
            used = wanted if repeat.is_fixed else wanted & (new.sizes > index)
            if old is None and not repeat.is_fixed:
                self._vacate(slot.spans, repeat.vacancy(self.plan.filler), wanted & ~used)
            if not used.any():
                continue
            if old is not None:  # its items may lie in later slots
                self._check_used(repeat, slot.spans, used)
            self._node(slot, new.slots[index], old and old.slots[index], used)
            self._check_used(repeat, slot.spans, used)

    def _vacate(self, spans: tuple[Span, ...], filler: str, wanted: Mask) -> None:
        if not wanted.any():
            return
        byte, rows = self.plan.charset.unview(filler)[0], np.flatnonzero(wanted)
        width = sum(stop - start for start, stop in spans)
        self.canvas.put(spans, np.full((len(rows), width), byte, np.uint8), rows)

    def _check_used(self, repeat: Repeat, spans: tuple[Span, ...], wanted: Mask) -> None:
        if repeat.unused:
            columns, byte_at = _columns(spans), self.canvas.byte_at
            self.left |= holds_only(byte_at, columns, wanted, repeat.unused, self.plan.charset)

    def _check_id(self, part: RecordType, offset: int, wanted: Mask, is_new: bool) -> None:
        """Values may make a line read back as another type."""
        dispatch, rows = self.plan.dispatch, np.flatnonzero(wanted)
        columns = [column for column in dispatch.columns if column < part.length]
        spans = (span for member in part.members for span in member.spans)
        may_vary = not set(columns).isdisjoint(_columns(tuple(spans)))
        if part.spec.place_ or not columns or not len(rows) or not (is_new or may_vary):
            return
        some = rows if may_vary else rows[:1]
        cells: Cells = np.array([self.canvas.byte_at(some, offset + own) for own in columns])
        found, places = types_by_id(self.plan, columns, cells)
        self.left[rows] |= np.array([not (own and part in own.kin) for own in found])[places]


def _columns(spans: tuple[Span, ...]) -> Iterator[int]:
    return (column for span in spans for column in range(*span))


def _reads_back(kind: Kind, array: Any) -> Any:
    """A condition must see the value that a reader will."""

    def is_same(value: Any) -> bool:
        try:
            return bool(kind.read(kind.write(value)) == value)
        except Invalid:
            return False

    coded = array.dictionary_encode(null_encoding="encode")
    known = np.array(list(map(is_same, python_values(coded.dictionary))))
    return known.take(coded.indices.to_numpy())
