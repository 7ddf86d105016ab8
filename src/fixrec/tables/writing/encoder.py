"""The column encoder: whole records from typed columns. It only ever says yes."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from fixrec.plan.keys import keys_of, supported
from fixrec.plan.plan import Plan
from fixrec.plan.types import Leaf, RecordType, is_copy
from fixrec.records.base import Origin, public_fields
from fixrec.rules.allowed import Allowed, limits_of
from fixrec.rules.rules import rules_of
from fixrec.rules.twins import Twins
from fixrec.tables.cells import Indices, Mask, Unsure, empty
from fixrec.tables.columns import holds
from fixrec.tables.schema import array_of, type_of
from fixrec.tables.writing.canvas import Canvas
from fixrec.tables.writing.objects import default_of
from fixrec.tables.writing.pages import Page
from fixrec.tables.writing.painting import Painter, differs
from fixrec.tables.writing.typed import Spread, Tree
from fixrec.writing.lines import LineMaker

KEYS = supported(
    anywhere="""at pic optional default lenient none flag flag.yes flag.no flag.other date century
    time sign sign.at sign.minus sign.plus sign.other overpunch usage bytes align pad blanks
    exponent exponent.at exponent.pic exponent.sign exponent.sign.at exponent.sign.minus
    exponent.sign.plus exponent.sign.other fraction fraction.at fraction.pic fraction.other
    occurs every unused fields""",
    top="""const signed_by when unless instead instead.when instead.pic instead.default sequence
    counted_by record.id record.id.at record.id.is record.length record.fields record.joins
    record.same record.continues record.continues.list record.continues.same record.continues.record
    format.encoding format.columns format.length format.line_end format.blanks format.tabs
    format.overflow format.others""",
)
_AMENDING = (Allowed, Twins)
"""The rules that look at a record before it is encoded, and whose checks are made here too."""


def _unknown_keys(plan: Plan) -> dict[RecordType, set[str]]:
    return {rtype: keys_of(rtype, plan.layout) - KEYS for rtype in plan.types.values()}


def has_plain_lines(maker: LineMaker) -> bool:
    """Whether a file is its lines and their ends, a byte for each column, and nothing else."""
    plan, envelope = maker.plan, maker.envelope
    keys = {key for line in plan.lines for key in plan.once(_unknown_keys)[line]}
    if any(key.startswith(("format.", "record.")) for key in keys):
        return False
    odd_end = envelope.ends_within or envelope.newline.lstrip(plan.charset.breaks)
    return not (plan.charset.characters or odd_end or plan.framing.measured)


def can_encode(maker: LineMaker, rtype: RecordType) -> bool:
    plan, later, unknown = maker.plan, _later(rtype), maker.plan.once(_unknown_keys)
    if not has_plain_lines(maker) or unknown[rtype] or rtype.head:
        return False
    if any(rtype in rule.amends and type(rule) not in _AMENDING for rule in plan.once(rules_of)):
        return False
    if later and (rule := rtype.spec.continues):
        others = {m.name for m in later.members if not m.spec.sequence} - {rule.list, *rule.same}
        if later is rtype or others or later.deciders or unknown[later]:
            return False
    decides = any(leaf.name in rtype.counters for leaf in rtype.deciders)
    return not decides and all(is_copy(*pair) for pair in rtype.mirrors)


def _later(rtype: RecordType) -> RecordType | None:
    return rtype.next if rtype.spec.continues else None


def new_page(maker: LineMaker, rtype: RecordType, new: Tree, size: int) -> tuple[Page, Mask]:
    """New records, and those of them that are left to the reference."""
    fields = public_fields(maker.plan.classes[rtype.name])
    for name in fields.keys() - new.keys():
        new[name] = _constant(rtype.holds[name], default_of(fields[name]), size)
    for name, counted in rtype.counters.items():
        counter, sizes = rtype.leaf(name), new[counted].sizes
        absent = (sizes == 0) & counter.spec.optional
        absent |= ~holds(counter.when, new) if counter.when else False
        new[name] = pa.array(sizes, pa.int64(), mask=absent).cast(type_of(counter))
    page = _blank_page(maker, rtype, _line_counts(rtype, new, size))
    return page, _paint(page, rtype, page.firsts[:-1], new, None)


def patch(page: Page, rtype: RecordType, records: Indices, new: Tree, old: Tree) -> Mask:
    """Edit some records of a page. Returns those that are left to the reference."""
    new = {name: own for name, own in new.items() if name not in rtype.counters}
    firsts, values = page.firsts[records], old | new
    left = page.firsts[records + 1] - firsts != _line_counts(rtype, values, len(records))
    for name in new.keys() & {*rtype.derived, *(leaf.name for leaf in rtype.deciders)}:
        left |= differs(new.pop(name), old[name])
    return _paint(page, rtype, firsts, new, old, left)


def _constant(member: Any, value: Any, size: int) -> Any:
    if isinstance(member, Leaf):
        return pa.repeat(array_of([value], type_of(member))[0], size)
    return Spread(np.zeros(size, np.intp), [])


def _line_counts(rtype: RecordType, values: Tree, size: int) -> Indices:
    if not ((later := _later(rtype)) and later.list):
        return np.full(size, len(rtype.parts))
    counts: Indices = 1 - (-values[later.list.name].sizes // len(later.list.slots))
    return counts


def _blank_page(maker: LineMaker, rtype: RecordType, counts: Indices) -> Page:
    plan, newline, firsts = maker.plan, maker.envelope.newline, np.append(0, counts.cumsum())
    blanks = [plan.charset.unview(part.blank(plan.filler)) + newline for part in rtype.parts]
    if later := _later(rtype):
        lengths = np.full(firsts[-1], later.length)
        lengths[firsts[:-1]] = rtype.length
        tail = plan.charset.unview(later.blank(plan.filler)) + newline
        whole = bytearray().join(blanks[0] + tail * (count - 1) for count in counts.tolist())
        data = np.frombuffer(whole, np.uint8)
    else:
        lengths = np.tile([part.length for part in rtype.parts], len(counts))
        data = empty((len(counts), sum(map(len, blanks))), np.uint8)
        data[:] = np.frombuffer(b"".join(blanks), np.uint8)
    starts = np.append(0, (lengths + len(newline)).cumsum())
    return Page(plan, Origin(maker.format, maker.envelope), data.ravel(), starts, lengths, firsts)


def _paint(
    page: Page, rtype: RecordType, firsts: Indices, new: Tree, old: Tree | None, left: Any = False
) -> Mask:
    plan, values = page.plan, (old or {}) | new
    left = left | _unlike_twins(rtype, values, len(firsts))
    _check_allowed(plan, rtype, new, values)
    wanted = ~left
    Painter(plan, Canvas(page, rtype, firsts), left).record(new, old, wanted)
    if (later := _later(rtype)) and later.list:
        counts = _line_counts(rtype, values, len(firsts))
        for index in range(1, counts[wanted].max(initial=0)):
            was = old and _on_line(later, old, index, len(firsts))
            painter = Painter(plan, Canvas(page, later, firsts + index), left)
            painter.record(_on_line(later, new, index, len(firsts)), was, wanted & (counts > index))
    result: Mask = left
    return result


def _on_line(later: RecordType, values: Tree, index: int, size: int) -> Tree:
    """What a record's line holds, from 1 for the first that continues it."""
    assert later.list
    own = {name: values[name] for name in later.by_name if name in values}
    if whole := values.get(later.list.name):
        most = len(later.list.slots)
        before = (index - 1) * most
        own[later.list.name] = Spread((whole.sizes - before).clip(0, most), whole.slots[before:])
    return own | {m.name: _constant(m, index, size) for m in later.members if m.spec.sequence}


def _unlike_twins(rtype: RecordType, values: Tree, size: int) -> Mask:
    unlike = np.zeros(size, bool)
    for member in rtype.members:
        if (twin := member.spec.twin) and twin.of in values:
            unequal = pc.not_equal(values[member.name], values[twin.of])
            unlike |= np.asarray(unequal.fill_null(False))
    return unlike


def _check_allowed(plan: Plan, rtype: RecordType, new: Tree, values: Tree) -> None:
    for limit in plan.once(limits_of).get(rtype, ()):
        for column in _under(new.get(limit.path[0], {}), limit.path[1:]):
            own = column.filter(holds(limit.when, values)) if limit.when else column
            if not limit.test.accepts(own):
                raise Unsure


def _under(branch: Any, path: tuple[str, ...]) -> Iterator[Any]:
    if isinstance(branch, Spread):
        for slot in branch.slots:
            yield from _under(slot, path[1:])
    elif not isinstance(branch, dict):
        yield branch
    elif branch:
        yield from _under(branch[path[0]], path[1:])
