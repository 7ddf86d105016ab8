"""Rows to records, cell by cell. It is the reference, and names the place of what is wrong.

A cell that equals the value of the record it came from is no edit, whatever its type has become.
"""

import itertools
import re
from collections.abc import Iterator
from decimal import Decimal
from types import UnionType
from typing import Any

import attrs

from fixrec.codecs.encode import is_same
from fixrec.convert import scalar_from, wrong
from fixrec.errors import ReadError, nearest, quote
from fixrec.fields.build import present, value_type
from fixrec.fields.floats import Float
from fixrec.plan.plan import Plan
from fixrec.plan.types import Holder, Leaf, RecordType, Repeat, Struct
from fixrec.records.base import public_fields
from fixrec.records.classes import is_nullable
from fixrec.tables.parents import is_extra
from fixrec.tables.reshape import ITEM, RECORD, only_repeat
from fixrec.tables.writing.intake import Misfit, Rows
from fixrec.tables.writing.scalars import is_nearest

_NONE: Any = object()
"""Stands for an old value, or a cell, that is not there."""


class Slots(dict[int, Any]):
    """The items of a repeat that is spread over columns, by their numbers."""


class Items(dict[Any, Any]):
    """Those of a repeat that is spread over rows."""


def tree_of(names: Any, plan: Plan, rtype: RecordType) -> dict[str, Any]:
    """Where each column belongs: its name, in dicts for groups and `Slots` for repeats."""
    by_rows = only_repeat(rtype) if RECORD in names or ITEM in names else None
    tree: dict[str, Any] = {}
    for name in names:
        if name in (RECORD, ITEM) or is_extra(name, plan, rtype):
            continue
        branch: Any = tree
        node: Any = rtype
        steps = name.split(".")
        for depth, step in enumerate(steps, 1):
            key, node = _step(node, step, name, rtype)
            node = by_rows.slots[0] if by_rows and node is by_rows else node
            fresh = name if depth == len(steps) else Slots() if isinstance(node, Repeat) else {}
            if (branch := branch.setdefault(key, fresh)) is not fresh and (
                isinstance(branch, str) or fresh is name
            ):
                raise Misfit(f"the column {quote(name)} clashes with {quote(step)}")
    return tree


def _step(node: Any, step: str, column: str, rtype: RecordType) -> tuple[Any, Any]:
    if isinstance(node, Repeat) and re.fullmatch("[1-9][0-9]{0,6}", step):
        return int(step), node.slots[0]
    if step in (members := node.holds if isinstance(node, Holder) else {}):
        return step, members[step]
    advice = "; items count from 1" if isinstance(node, Repeat) else nearest(step, members)
    raise Misfit(f"there is no field {quote(column)}{advice}", record=rtype.name)


def data_of(rows: Rows, plan: Plan, rtype: RecordType) -> Iterator[dict[str, Any]]:
    """The cells of each record, nested as its fields are."""
    given = rows.given

    def nested(branch: Any) -> list[Any]:
        if isinstance(branch, str):
            return given.cells(branch)
        cells = zip(*map(nested, branch.values()), given.numbers, strict=True)
        return [type(branch)(zip(branch, own, strict=False)) for own in cells]

    found = nested(tree_of(given.columns, plan, rtype))
    if RECORD not in given.columns:
        yield from found
        return
    name, keys, places = only_repeat(rtype).name, given.cells(RECORD), given.cells(ITEM)
    for start, stop in itertools.pairwise(rows.bounds.tolist()):
        first, items = found[start], Items()
        for row in range(start, stop):
            item, place, key = found[row].pop(name, _NONE), places[row], f"{RECORD} {keys[row]}"
            if differing := [own for own in first if found[row][own] != first[own]]:
                reason = f"the rows of {key} differ in {differing[0]}; set it on all of them"
                raise given.fault(row, reason)
            if place is None and (item is _NONE or _is_empty(item)):
                continue
            if not isinstance(place, int | float | Decimal):
                raise given.fault(row, f"an item needs its number in {ITEM}")
            if place in items:
                reason = f"{key} has {ITEM} {place} twice; after a concat, renumber {RECORD}"
                raise given.fault(row, reason)
            items[place] = item
        yield first | {name: items}


def _is_empty(cell: Any) -> bool:
    return all(map(_is_empty, cell.values())) if isinstance(cell, dict) else cell is None


def may_be_empty(node: Leaf | Repeat | Struct) -> bool:
    """Whether all its columns may be null."""
    if isinstance(node, Repeat):
        return bool(node.when) or not node.is_fixed or may_be_empty(node.slots[0])
    return all(map(may_be_empty, node.members)) if isinstance(node, Struct) else is_nullable(node)


class Maker:
    """Makes records of nested cells. Raises `ReadError` with the path of the field at fault.

    With `closes_up`, the items after an empty slot move up to it, where none can be None.
    """

    def __init__(self, plan: Plan, rtype: RecordType, closes_up: bool = False) -> None:
        self.rtype = rtype
        self._classes = plan.classes
        self._closes_up = closes_up

    def record(self, data: dict[str, Any], old: Any = None) -> Any:
        """An old record is itself, if no cell differs from it."""
        return self._group(self.rtype, data, old or _NONE, "")

    def _fault(self, reason: str, path: str) -> ReadError:
        return ReadError(reason, record=self.rtype.name, field=path.lstrip(".") or None)

    def _group(self, node: RecordType | Struct, data: Any, old: Any, path: str) -> Any:
        if not isinstance(data, dict):
            raise self._fault(wrong("a mapping", data).reason, path)
        cls, members, values = self._classes[node.name], node.holds, {}
        fields = public_fields(cls)
        for name, cell in data.items():
            if name not in fields:
                reason = f"there is no field {quote(str(name))}{nearest(str(name), fields)}"
                raise self._fault(reason, path)
            was = getattr(old, name, _NONE)
            if cell is None and isinstance(fields[name].type, UnionType):
                value = None
            else:
                value = self._node(members[name], cell, was, f"{path}.{name}")
            if value is not was:
                values[name] = value
        if old is not _NONE:
            return attrs.evolve(old, **values) if values else old
        for name, field in fields.items():
            if name not in values and field.default is attrs.NOTHING:
                raise self._fault(f"{name} is missing", path)
        return cls(**values)

    def _node(self, node: Leaf | Repeat | Struct, cell: Any, old: Any, path: str) -> Any:
        if cell is _NONE:
            if old is _NONE:
                raise self._fault("it is missing", path)
            return old
        if cell is None and old is not None and (isinstance(node, Struct) or not is_nullable(node)):
            raise self._fault("a null, where the field must have a value", path)
        if isinstance(node, Struct):
            return self._group(node, cell, old, path)
        if isinstance(node, Repeat):
            return self._repeat(node, cell, old, path)
        if cell is None:
            return None
        if type(old) in (int, Decimal) and is_nearest(cell, old):
            return old
        if isinstance(cell, float) and isinstance(present(node.kind), Float):
            cell = Decimal(repr(cell))  # however large
        try:
            value = scalar_from(cell, value_type(node.kind))
        except ReadError as error:
            raise self._fault(error.reason, path) from None
        return old if is_same(value, old) else value

    def _repeat(self, repeat: Repeat, cell: Any, old: Any, path: str) -> Any:
        olds = dict(enumerate(old, 1)) if isinstance(old, tuple) else {}
        if isinstance(cell, Slots):
            cell = self._used(repeat, cell, olds)
        elif isinstance(cell, Items):
            cell = dict(sorted(cell.items(), key=lambda pair: pair[0]))
        elif isinstance(cell, list):  # with another length, nothing tells which item is which
            cell, olds = dict(enumerate(cell, 1)), olds if len(cell) == len(olds) else {}
        else:
            raise self._fault(wrong("a list", cell).reason, path)
        items = tuple(
            self._node(repeat.slots[0], item, olds.get(n, _NONE), f"{path}[{int(n) - 1}]")
            for n, item in cell.items()
        )
        return old if items == old else items

    def _used(self, repeat: Repeat, slots: Slots, olds: dict[int, Any]) -> dict[int, Any]:
        """Nulls at the end are no items, unless the old record has None there."""
        if not olds and _is_empty(slots) and (repeat.when or not repeat.is_fixed):
            return {}
        cells = {n: slots.get(n, _NONE) for n in range(1, max(*slots, len(olds)) + 1)}
        used = [
            n
            for n, cell in cells.items()
            if self._is_item(repeat, cell, olds.get(n, _NONE))
            or (repeat.is_fixed and n <= len(repeat.slots) and not self._goes(repeat, slots))
        ]
        if not may_be_empty(repeat.slots[0]) and (self._closes_up or repeat.spec.unused):
            return {n: cells[n] for n in used}
        return {n: cells[n] for n in range(1, max(used, default=0) + 1)}

    def _goes(self, repeat: Repeat, slots: Slots) -> bool:
        """Whether nulls alone say that a repeat with a condition is not there."""
        return bool(repeat.when) and _is_empty(slots) and not may_be_empty(repeat.slots[0])

    def _is_item(self, repeat: Repeat, cell: Any, old: Any) -> bool:
        if cell is _NONE or not _is_empty(cell):
            return cell is not _NONE or old is not _NONE
        try:
            return old is not _NONE and self._node(repeat.slots[0], cell, old, "") is old
        except ReadError:
            return False
