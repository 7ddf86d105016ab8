"""Records to lines.

A record that was read is patched: only the columns of values that differ from its old lines are
written. A new record is written on a line of filler.
"""

import reprlib
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from fixrec.codecs.decode import Decoder, Spread, text_of
from fixrec.codecs.moving import line_of, origins, rearranged
from fixrec.errors import WriteError
from fixrec.fields.build import Span
from fixrec.fields.kind import BLANKS, Invalid, Kind
from fixrec.plan.checks import columns
from fixrec.plan.plan import Plan
from fixrec.plan.types import (
    Leaf,
    Member,
    RecordType,
    Repeat,
    Scope,
    Struct,
    cell_of,
    mirrored,
)
from fixrec.records.base import values_of

Values = dict[str, Any]

_NEW: Any = object()
"""Stands for the old value of a field that had none."""


def encode(
    plan: Plan,
    rtype: RecordType,
    values: Values,
    was: Values | None,
    old: Sequence[bytes],
    owner: RecordType,
) -> tuple[bytes, ...]:
    """The lines that have these values, given the old values and lines. Errors name the `owner`."""
    return _Canvas(plan, rtype, old, owner).paint(values, was)


def as_decided(
    rtype: RecordType, values: Values, was: Any, deciders: Iterable[Leaf] | None = None
) -> Values:
    """What the record `was` read with stays as it is, even if it could not be written anew."""
    changed = [
        leaf
        for leaf in (rtype.deciders if deciders is None else deciders)
        if not (was and is_same(values[leaf.name], getattr(was, leaf.name)))
    ]
    return values | {leaf.name: _as_read(leaf, values[leaf.name], rtype) for leaf in changed}


def _as_read(leaf: Leaf, value: Any, rtype: RecordType, path: str = "") -> Any:
    """A condition must see the value that a reader will: "F" for "F ", and no float."""
    if value is None and leaf.when:
        return None
    try:
        return leaf.kind.read(leaf.kind.write(value))
    except Invalid as error:
        _, span = rtype.locate(leaf.spans[0])
        raise _failure(rtype.name, path or leaf.name, span, value, error.reason) from None


def _failure(record: str, path: str, span: Span, value: Any, reason: str) -> WriteError:
    return WriteError(f"{record}.{path}, {columns(span)}: cannot write {_show(value)}: {reason}")


def counts_of(
    rtype: RecordType, values: Values, was: Values | None, totals: Mapping[str, int] | None = None
) -> Values:
    """The fields that count a repeat. One whose repeat kept its length stays as it was."""
    counts = {}
    for name, counted in rtype.counters.items():
        repeat, counter = rtype.holds[counted], rtype.leaf(name)
        absent = counter.when and not counter.when.holds(values)
        if repeat.spec.counted_by != name and not counter.spec.count:  # the items' repeats tell
            counts[name] = None if absent else (was and was[name]) or 0
            continue
        count = len(items_of(rtype, counted, values[counted]))
        appears = was and repeat.when and repeat.when.holds(values) and not repeat.when.holds(was)
        toggled = was and counter.when and counter.when.holds(was) == absent
        if was and count == len(was[counted]) and not appears and not toggled:
            counts[name] = was[name]
            continue
        if not repeat.spec.counted_by:
            count = (totals or {}).get(counted, count)
        counts[name] = None if absent or (counter.spec.optional and not count) else count
    return counts


def items_of(rtype: RecordType, path: str, value: Any) -> tuple[Any, ...]:
    if not isinstance(value, tuple):
        raise WriteError(f"{rtype.name}.{path}: cannot write {_show(value)}: expected a tuple")
    return value


def is_same(value: Any, old: Any) -> bool:
    try:
        return value is old or (type(value) is type(old) and bool(value == old))
    except (ArithmeticError, ValueError):  # a signalling NaN; an array in a tuple
        return False


def _show(value: Any) -> str:
    try:
        return _REPR.repr(value)
    except ValueError:
        return "a number of thousands of digits"


_REPR = reprlib.Repr()
_REPR.maxstring = _REPR.maxother = _REPR.maxlong = 70


class _Canvas:
    """One record's columns while they are written."""

    def __init__(self, plan: Plan, rtype: RecordType, old: Sequence[bytes], owner: RecordType):
        self.plan = plan
        self.rtype = rtype
        self.owner = owner
        self.old = old
        self._counts: dict[Leaf, tuple[int, str]] = {}
        """What each counter must hold, and the first repeat that said so."""
        self.before = text_of(rtype, old, plan.charset) if old else ""
        self.text = self.before or rtype.blank(plan.filler)

    def paint(self, values: Values, was: Values | None) -> tuple[bytes, ...]:
        self._members(
            Scope(self.rtype).having(values), Scope(self.rtype).having(was) if was else None
        )
        for leaf, copy in self.rtype.mirrors:
            value = values[leaf.name]
            if not was or not is_same(value, was[leaf.name]):
                self._leaf(copy, copy.kind, mirrored(value, leaf, copy), copy.name)
        for leaf in self.rtype.borrowers:
            self._share_sign(leaf, values)
        return self._lines()

    def _members(self, now: Scope, was: Scope | None) -> None:
        holder = now.holder
        for member in holder.members:
            if member.when and not member.when.holds(now):
                self._vacate(member, now, was)
        for member in holder.members:
            if member not in self.rtype.sizes and (not member.when or member.when.holds(now)):
                existed = was and (not member.when or member.when.holds(was))
                old = was[member.name] if was and existed else _NEW
                self._node(member, now[member.name], old, now.path_of(member.name), now, was)
        for name in holder.counters:
            counter = holder.leaf(name)
            count, path = self._counts.pop(counter, (None, ""))
            if count is not None and count != (now[name] or 0):
                if counter.when and not counter.when.holds(now):
                    reason = f"its count, {name}, exists only {counter.when}"
                    raise WriteError(f"{self.owner.name}.{path}: {reason}")
                self._leaf(counter, counter.kind, count, now.path_of(name))

    def _is_blank(self, leaf: Leaf) -> bool:
        """A blank stays one, and follows the field that chooses its default."""
        return not leaf.spec.usage and not cell_of(leaf.spans, self.text).strip(BLANKS)

    def _fail(self, path: str, span: Span, value: Any, reason: str) -> WriteError:
        return _failure(self.owner.name, path, self.rtype.locate(span)[1], value, reason)

    def _set(self, spans: Sequence[Span], cell: str) -> None:
        for start, stop in spans:
            self.text = self.text[:start] + cell[: stop - start] + self.text[stop:]
            cell = cell[stop - start :]

    def _fill(self, spans: Sequence[Span], char: str) -> None:
        self._set(spans, char * sum(stop - start for start, stop in spans))

    def _vacate(self, member: Member, now: Scope, was: Scope | None) -> None:
        assert member.when
        if (value := now[member.name]) is not None and not is_same(value, ()):
            reason = f"it exists only {member.when}"
            raise self._fail(now.path_of(member.name), member.spans[0], value, reason)
        if was and member.when.holds(was):
            self._fill(member.spans, self.plan.filler)

    def _leaf(self, leaf: Leaf, kind: Kind, value: Any, path: str) -> None:
        try:
            cell = kind.write(value)
        except Invalid as error:
            raise self._fail(path, leaf.spans[0], value, error.reason) from None
        self._set(leaf.own_spans, cell)

    def _share_sign(self, leaf: Leaf, values: Values) -> None:
        """A zero leaves the sign column to the others that it serves."""
        lender = str(leaf.spec.signed_by)
        names = [m.name for m in self.rtype.members if lender in (m.name, m.spec.signed_by)]
        if not (value := values[leaf.name]):
            return
        for name in names:
            if values[name] and (values[name] < 0) != (value < 0):
                reason = f"it shares its sign with {name}, which is {_show(values[name])}"
                raise self._fail(leaf.name, leaf.spans[0], value, f"{reason}; change both")
        try:
            agrees = (leaf.kind.read(cell_of(leaf.spans, self.text)) < 0) == (value < 0)
        except Invalid:
            agrees = False
        if not agrees:
            self._set(leaf.spans, leaf.kind.write(value))

    def _node(
        self,
        node: Leaf | Repeat | Struct,
        value: Any,
        old: Any,
        path: str,
        now: Scope,
        was: Scope | None,
    ) -> None:
        """`now` has the values around it, and `was` those around its old value."""
        if isinstance(node, Leaf):
            kind = node.kind_for(now)
            rescaled = was and kind is not node.kind_for(was) and not self._is_blank(node)
            if rescaled or not is_same(value, old):
                self._leaf(node, kind, value, path)
        elif isinstance(node, Repeat):
            self._repeat(node, items_of(self.owner, path, value), old, path, now, was)
        elif type(value) is not self.plan.classes[node.name]:
            raise self._fail(path, node.spans[0], value, f"expected this format's {node.name}")
        else:
            before = None if old is _NEW else Scope(node, was).having(values_of(old))
            self._item(node, Scope(node, now, path).having(values_of(value)), before)

    def _item(self, struct: Struct, now: Scope, was: Scope | None) -> None:
        for constant in () if was else struct.constants:
            self._set(constant.spans, constant.kind.write(None))
        for name, counted in struct.counters.items():
            direct = struct.by_name[counted].spec.counted_by == name
            items = items_of(self.owner, now.path_of(counted), now[counted])
            same = was and was[name] is not None and (not direct or len(items) == len(was[counted]))
            if was and same:
                now[name] = was[name]
            else:
                now[name] = len(items) if direct else 0
        for leaf in struct.deciders:
            if not (was and is_same(now[leaf.name], was[leaf.name])):
                now[leaf.name] = _as_read(leaf, now[leaf.name], self.rtype, now.path_of(leaf.name))
        for counter in map(struct.leaf, struct.counters):
            absent = counter.when and not counter.when.holds(now)
            blank = was and was[counter.name] is None and counter.spec.optional
            if absent or (blank and not now[counter.name]):
                now[counter.name] = None
        self._members(now, was)

    def _repeat(
        self,
        repeat: Repeat,
        items: tuple[Any, ...],
        old: Any,
        path: str,
        now: Scope,
        was: Scope | None,
    ) -> None:
        slots = repeat.slots
        if len(items) > len(slots) or (repeat.is_fixed and len(items) < len(slots)):
            reason = f"it has {len(items)} items, for {len(slots)} slots"
            raise self._fail(path, slots[0].spans[0], items, reason)
        if name := repeat.spec.counted_by:
            counter = now.owner(name).holder.leaf(name)
            count, first = self._counts.setdefault(counter, (len(items), path))
            if count != len(items):
                reason = f"it has {len(items)} items and {first} has {count}; {name} counts both"
                raise self._fail(path, slots[0].spans[0], items, reason)
        if is_same(items, old) and not repeat.looks_out:
            return
        if repeat.tag or repeat.spec.slides:
            olds = self._move(repeat, items, () if old is _NEW else old)
        else:
            used = () if old is _NEW else Decoder(self.text, self.plan.classes).used(repeat, was)
            olds = dict(zip(used, () if old is _NEW else old, strict=False))
        targets = list(olds) if len(olds) == len(items) else slots[: len(items)]
        for index, (slot, item) in enumerate(zip(targets, items, strict=True)):
            before = olds.pop(slot, _NEW)
            if repeat.looks_out or not is_same(item, before):
                self._node(slot, item, before, f"{path}[{index}]", now, was)
            kept = repeat.keeps_places and index < len(items) - 1
            if not kept and not repeat.is_used(slot, self.text):
                reason = "it would read back as an unused slot"
                raise self._fail(f"{path}[{index}]", slot.spans[0], item, reason)
        if repeat.tag or repeat.spec.slides:
            return
        for slot in slots[len(items) :] if old is _NEW else olds:
            self._fill(slot.spans, repeat.vacancy(self.plan.filler))

    def _move(self, repeat: Repeat, items: tuple[Any, ...], old: Any) -> dict[Leaf | Struct, Any]:
        """Take old items' slots, fillers and all, to their new places. Gives what is then there."""
        sources = origins(items, old)
        self.text = rearranged(self.text, repeat, sources, self.plan.filler)
        olds = (_NEW if index is None else old[index] for index in sources)
        return dict(zip(repeat.slots, olds, strict=False))

    def _resized(self) -> bytes:
        charset = self.plan.charset
        was = self.before.placement if isinstance(self.before, Spread) else None
        self.text, resized = line_of(self.rtype, self.text, was, self.plan.filler)
        if not resized:
            return charset.respell(self.text, self.old[0])
        for leaf, plus in self.rtype.sizes.items():
            self._leaf(leaf, leaf.kind, len(self.text) - plus, leaf.name)
        return charset.unview(self.text)

    def _line(self, index: int) -> bytes:
        """A short line stays as short as it can; a long one keeps its end."""
        charset, length = self.plan.charset, self.rtype.parts[index].length
        text = self.text[self.rtype.offsets[index] :][:length]
        if not self.old:
            return charset.unview(text)
        old = charset.view(self.old[index])
        text = text[: max(len(old), len(text.rstrip(" ")))] + old[length:]
        return charset.respell(text, self.old[index])

    def _lines(self) -> tuple[bytes, ...]:
        if self.rtype.moves or self.rtype.sizes:
            lines = [self._resized()]
        else:
            lines = [self._line(index) for index in range(len(self.rtype.parts))]
        for part, found in zip(self.rtype.parts, self.plan.dispatch.many(lines), strict=True):
            if not part.spec.place_ and not (found and part in found.kin):
                other = found.name if found else "an unknown type of line"
                reason = f"its values would make it read back as {other}"
                raise WriteError(f"{self.owner.name}: {reason}")
        return tuple(lines)
