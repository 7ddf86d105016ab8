"""CSV to the values of records, typed by the layout and nested as its fields are."""

import itertools
from collections import ChainMap
from collections.abc import Callable, Iterable, Iterator
from decimal import Decimal
from typing import Any

import attrs

from fixrec.cli import csv_cells
from fixrec.cli.csv_marks import GUARD, is_guarded
from fixrec.cli.csv_output import (
    ITEM,
    LINE,
    RECORD,
    closes_up,
    empty_is_none,
    endless_repeat,
    header,
    parent_columns,
)
from fixrec.cli.csv_text import Row, Sheet
from fixrec.errors import ReadError, nearest, quote
from fixrec.fields.build import present, value_type
from fixrec.plan.plan import Plan
from fixrec.plan.types import Leaf, Member, RecordType, Repeat, Struct

_SAMPLE = 1000

Values = dict[str, Any]


def column_names(rtype: RecordType) -> list[str]:
    return [*header(rtype.holds, endless_repeat(rtype)), LINE]


@attrs.define(eq=False)
class Column:
    name: str
    index: int
    leaf: Leaf | None
    type: type
    parse: Callable[[str], Any] = str
    short: dict[str, int] = attrs.Factory(dict)
    """Text of too few digits to fill the field, as a spreadsheet leaves it, and its first line."""
    has_full: bool = False
    has_zeros: bool = False

    def value(self, row: Row) -> Any:
        cell = row.cells[self.index]
        try:
            return self._text(cell, row) if self.type is str else self._typed(cell.strip(), row)
        except ReadError as error:
            error.line, error.field = row.line, self.name
            raise

    def _typed(self, cell: str, row: Row) -> Any:
        if not (text := cell.removeprefix(GUARD)):
            return None
        value = self.parse(text)
        may_be_cut = "E" in text or (len(text) > csv_cells.KEPT_DIGITS and not row.is_quoted(cell))
        if may_be_cut and text == cell and self.type in (int, Decimal):
            scale = getattr(present(self.leaf.kind), "scale", None) if self.leaf else 0
            csv_cells.check_digits_kept(cell, value, scale)
        return value

    def _text(self, cell: str, row: Row) -> str | None:
        assert self.leaf
        if not cell:
            return None if empty_is_none(self.leaf) else ""
        if is_guarded(cell):
            return cell[1:]
        if row.is_quoted(cell):
            return cell
        if not (cell.isascii() and cell.isdigit()):
            csv_cells.check_text_kept(cell)
        elif cell.startswith("0") and cell != "0":
            self.has_zeros = True
        elif len(cell) >= self.leaf.kind.width:
            self.has_full = True
        else:
            self.short.setdefault(cell, row.line)
        return cell


@attrs.frozen
class _Group:
    prefix: str
    members: dict[str, tuple[Member, "_Branch"]]
    indices: list[int]


@attrs.frozen
class _Slots:
    repeat: Repeat
    slots: list["_Branch"]
    indices: list[int]


_Branch = Column | _Group | _Slots


def _indices(branch: _Branch) -> list[int]:
    return [branch.index] if isinstance(branch, Column) else branch.indices


def _is_blank(branch: _Branch, row: Row) -> bool:
    return not any(row.cells[index] for index in _indices(branch))


class Records(Iterable[tuple[int, Values]]):
    """Each record's line in the CSV, and the values that it has columns for."""

    def __init__(self, sheet: Sheet, plan: Plan, rtype: RecordType, locale: csv_cells.Locale):
        self._columns: list[Column] = []
        self._sheet, self._endless = sheet, endless_repeat(rtype)
        self._places = _places(sheet.header, plan, rtype)
        self._own = {name: self._column(name, None) for name in (LINE, RECORD, ITEM)}
        self._top = self._group(rtype.holds.values(), "")
        self.fields = list(self._columns)
        """The columns of the record's own values."""
        self._parents = [self._group(p.holds.values(), f"{p.name}.") for p in plan.types.values()]
        self._parents = [group for group in self._parents if group.members]
        self.nodes: dict[str, Member | None] = {LINE: None} if self._own[LINE] else {}
        """The keys of a record's values, and what they hold."""
        for group in (self._top, *self._parents):
            self.nodes |= {group.prefix + name: own for name, (own, _) in group.members.items()}
        if self._endless and self._endless.name in self.nodes and not self._own[ITEM]:
            raise ReadError(f"{self._endless.name} needs {ITEM}", line=sheet.header.line)
        if self._own[ITEM] and not self._own[RECORD]:
            raise ReadError(f"{ITEM} needs {RECORD}", line=sheet.header.line)
        rows = self._checked(sheet)
        sample = list(itertools.islice(rows, _SAMPLE))
        self._rows = itertools.chain(sample, rows)
        typed = [column for column in self._columns if column.type is not str]
        locale = locale.shown_by((c.type, row.cells[c.index]) for row in sample for c in typed)
        for column in typed:
            column.parse = locale.parser(column.type)

    def _checked(self, sheet: Sheet) -> Iterator[Row]:
        unnamed = [index for index, name in enumerate(sheet.header.cells) if not name.strip()]
        for row in sheet:
            for index in unnamed:
                if row.cells[index].strip():
                    reason = f"column {index + 1} has no name, but holds {quote(row.cells[index])}"
                    raise ReadError(reason, line=row.line)
            yield row

    def _column(self, name: str, leaf: Leaf | None) -> Column | None:
        if name not in self._places:
            return None
        types = list(map(value_type, leaf.kinds)) if leaf else [int]
        self._columns.append(
            Column(name, self._places[name], leaf, Decimal if Decimal in types else types[0])
        )
        return self._columns[-1]

    def _group(self, members: Iterable[Member], prefix: str) -> _Group:
        found = {m.name: (m, own) for m in members if (own := self._branch(m, prefix + m.name))}
        return _Group(prefix, found, [i for _, branch in found.values() for i in _indices(branch)])

    def _branch(self, node: Leaf | Repeat | Struct, path: str) -> _Branch | None:
        if isinstance(node, Leaf):
            return self._column(path, node)
        if isinstance(node, Struct):
            return group if (group := self._group(node.members, f"{path}.")).members else None
        if node is self._endless:
            return self._branch(node.slots[0], path)
        before = len(self._columns)
        found = [self._branch(slot, f"{path}.{n}") for n, slot in enumerate(node.slots, 1)]
        given = {c.name.removeprefix(f"{path}.").partition(".")[2] for c in self._columns[before:]}
        for number, rest in itertools.product(range(1, len(found) + 1), sorted(given)):
            if (name := f"{path}.{number}.{rest}".rstrip(".")) not in self._places:
                reason = f"the column {name} is missing; a repeat needs all its slots, or none"
                raise ReadError(reason, line=self._sheet.header.line)
        slots = [slot for slot in found if slot]
        return _Slots(node, slots, [i for slot in slots for i in _indices(slot)]) if slots else None

    def __iter__(self) -> Iterator[tuple[int, Values]]:
        if not (key := self._own[RECORD]):
            yield from ((row.line, self._values(row)) for row in self._rows)
            return
        last = -1
        for number, group in itertools.groupby(self._rows, key.value):
            first, *others = group
            if number is None or number <= last:
                reason = f"sort the rows by {RECORD}, and give each record a number of its own"
                raise ReadError(reason, line=first.line)
            last = number
            yield first.line, self._joined([first, *others])

    def _values(self, row: Row) -> Values:
        values: Values = self._value(self._top, row, ChainMap())
        for parent in self._parents:
            own = self._value(parent, row, ChainMap())
            values |= {parent.prefix + name: value for name, value in own.items()}
        if line := self._own[LINE]:
            values[LINE] = line.value(row)
        return values

    def _joined(self, rows: list[Row]) -> Values:
        """A record that has a row for each item."""
        assert self._endless
        name, places, items = self._endless.name, self._own[ITEM], {}
        every = list(map(self._values, rows))
        for row, values in zip(rows, every, strict=True):
            if odd := [
                own for own in values if own not in (name, LINE) and values[own] != every[0][own]
            ]:
                reason = f"it differs from line {rows[0].line}; set it on all rows of a {RECORD}"
                raise ReadError(reason, line=row.line, field=odd[0])
            if name not in values or not places:
                continue
            place = places.value(row)
            if place in items or (place is None and not _is_blank(self._top.members[name][1], row)):
                raise ReadError(f"an item needs a number of its own in {ITEM}", line=row.line)
            if place is not None:
                items[place] = values[name]
        return every[0] | ({name: [items[n] for n in sorted(items)]} if name in every[0] else {})

    def _value(self, branch: _Branch, row: Row, outer: ChainMap[str, Any]) -> Any:
        if isinstance(branch, Column):
            return branch.value(row)
        if isinstance(branch, _Slots):
            slots = list(branch.slots)
            while slots and not branch.repeat.is_fixed and _is_blank(slots[-1], row):
                slots.pop()
            if closes_up(branch.repeat):
                slots = [slot for slot in slots if not _is_blank(slot, row)]
            return [self._value(slot, row, outer) for slot in slots]
        values: Values = {}
        scope = outer.new_child(values)
        for name, (_, own) in branch.members.items():
            values[name] = self._value(own, row, scope)
        for name, (member, own) in branch.members.items():
            if member.when and _is_blank(own, row) and not _exists(member, scope):
                values[name] = [] if isinstance(member, Repeat) else None
        return values


def _exists(member: Member, scope: ChainMap[str, Any]) -> bool:
    try:
        return not member.when or member.when.holds(scope)
    except KeyError:  # what decides has no column
        return False


def _places(titles: Row, plan: Plan, rtype: RecordType) -> dict[str, int]:
    """The index of each field's column, those of parents too."""
    names = column_names(rtype)
    every = [name for parent in plan.types.values() for name in parent_columns(parent)] + names
    known = {name.lower(): name for name in every} | {name: name for name in every}
    places: dict[str, int] = {}
    for index, title in enumerate(map(str.strip, titles.cells)):
        if not (name := known.get(title) or known.get(title.lower())):
            if not title:
                continue
            reason = (
                f"the column {quote(title)} is no field, and would be lost{nearest(title, names)}"
            )
            raise ReadError(reason, line=titles.line)
        if places.setdefault(name, index) != index:
            raise ReadError(f"two columns are named {name}", line=titles.line)
    return places
