"""Build all the rows of a layout, and link the lines that make one record."""

import attrs

from fixrec.compiler.lines import build_line, check_name, plain_leaf
from fixrec.compiler.rows import Leaf, Member, Repeat, Row, shift
from fixrec.errors import nearest, quote
from fixrec.fields.build import Builder, refuse, value_type
from fixrec.layout import model
from fixrec.layout.nodes import fail


def build_rows(builder: Builder) -> dict[str, Row]:
    specs: dict[str, model.Record] = {}
    for spec in builder.layout.records:
        check_name(spec.record, spec.where)
        if specs.setdefault(spec.record, spec) is not spec:
            fail(spec.where, f"{spec.record} is already defined at {specs[spec.record].where}")
    lines = {name: build_line(spec, builder) for name, spec in specs.items() if not spec.joins}
    rows = {name: lines.get(name) or _join(spec, lines) for name, spec in specs.items()}
    for row in lines.values():
        if row.spec.continues:
            _continue(row, row.spec.continues, lines)
    for row in rows.values():
        _lend_signs(row, builder)
    return rows


def row_named(name: str, rows: dict[str, Row], where: str) -> Row:
    if name not in rows:
        fail(where, f"there is no type of line {quote(name)}{nearest(name, rows)}")
    return rows[name]


def _claim(row: Row, where: str) -> None:
    if row.whole or row.head or row.spec.continues:
        fail(where, f"{row.name} already continues, or is a part of another record")


def _check_same(names: tuple[str, ...], rows: list[Row], where: str) -> None:
    for name in names:
        for row in rows:
            refuse(plain_leaf(name, row.by_name, where).spec, ("signed_by",), "to a key")
        if len({value_type(row.leaf(name).kind) for row in rows}) > 1:
            fail(where, f"{name} is not of one type on all of these lines")


def _join(spec: model.Record, lines: dict[str, Row]) -> Row:
    if spec.id or spec.fields or spec.continues or spec.length or len(spec.joins) < 2:
        fail(spec.where, '"joins" lists two or more types of line, which have the ids and fields')
    parts = [row_named(name, lines, spec.place("joins")) for name in spec.joins]
    _check_same(spec.same, parts, spec.place("same"))
    row = Row(spec, sum(part.length for part in parts), (), joined=tuple(parts))
    found: dict[str, list[Member]] = {}
    for part, following, offset in zip(parts, [*parts[1:], None], row.offsets, strict=True):
        _claim(part, spec.where)
        part.whole, part.next, part.head = row, following, parts[0] if offset else None
        row.constants += tuple(shift(leaf, offset) for leaf in part.constants)
        for member in part.members:
            found.setdefault(member.name, []).append(shift(member, offset))
    row.members = tuple(_unite(row, members) for members in found.values())
    return row


def _unite(row: Row, members: list[Member]) -> Member:
    """One member from its namesakes on several lines."""
    first = members[0]
    if first.name in row.spec.same:
        copies = [member for member in members if isinstance(member, Leaf)]
        main = max(copies, key=lambda leaf: leaf.spec.sign is not None)
        row.mirrors += tuple((main, copy) for copy in copies if copy is not main)
        return main
    if len(members) == 1:
        return first
    repeats = [m for m in members if isinstance(m, Repeat) and not (m.when or m.spec.counted_by)]
    kinds = {(r.unused, getattr(r.slots[0], "kind", r.slots[0].name)) for r in repeats}
    if len(repeats) < len(members) or len(kinds) > 1:
        fail(
            row.spec.where,
            f'{first.name} is on several of these lines: list it under "same", make it one kind '
            "of repeat on each, or rename one",
        )
    return attrs.evolve(repeats[0], slots=tuple(slot for r in repeats for slot in r.slots))


def _continue(row: Row, rule: model.Continues, lines: dict[str, Row]) -> None:
    later = row_named(rule.record or row.name, lines, rule.where)
    repeats = [member.name for member in later.members if isinstance(member, Repeat)]
    if rule.list not in repeats:
        hint = nearest(rule.list, repeats)
        fail(rule.where, f"{later.name} has no repeat {quote(rule.list)}{hint}")
    _check_same(rule.same, [row, later], rule.where)
    if later is not row:
        _claim(later, rule.where)
        later.head = row
        if rule.list in row.by_name:
            fail(rule.where, f"{rule.list} belongs on {later.name} alone")
        for member in later.members:
            if member.name not in (rule.list, *rule.same) and not member.spec.sequence:
                fail(
                    member.spec.where,
                    f"{row.name} could not keep {member.name}; move it into "
                    f'the group {rule.list}, or list it under "same"',
                )
    row.next = later.next = later


def _lend_signs(row: Row, builder: Builder) -> None:
    row.members = tuple(_borrow(member, row, builder) for member in row.members)
    for name in ("by_name", "list"):
        vars(row).pop(name, None)


def _borrow(member: Member, row: Row, builder: Builder) -> Member:
    spec = member.spec
    if not spec.signed_by or (row.whole and spec.signed_by not in row.by_name):
        return member
    refuse(spec, ("sign", "exponent", "fraction", "when", "unless", "instead"), 'with "signed_by"')
    lender = plain_leaf(spec.signed_by, row.by_name, spec.where)
    if not isinstance(lender.spec.sign, model.Sign) or len(lender.spans) != 2:
        fail(spec.where, f"{lender.name} must be a number with a sign column and no other")
    kind, _ = builder.build(attrs.evolve(spec, sign=lender.spec.sign))
    return Leaf(member.name, spec, kind, (member.spans[0], lender.spans[1]))
