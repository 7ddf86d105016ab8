"""Rows to records: a column at a time where all is plain, and otherwise by the reference."""

import collections
import itertools
import operator
import warnings
from collections.abc import Iterator, Sequence
from decimal import Decimal
from types import UnionType
from typing import Any

import attrs
import numpy as np
import pyarrow as pa

from fixrec.errors import ReadError
from fixrec.plan.plan import Plan
from fixrec.plan.types import RecordType, Repeat, Struct, leaves
from fixrec.reading.api import collector_paused
from fixrec.records.base import public_fields
from fixrec.tables.cells import Unsure
from fixrec.tables.schema import type_of
from fixrec.tables.writing.gather import Maker, data_of
from fixrec.tables.writing.intake import Rows, rows_of
from fixrec.tables.writing.typed import Node, Tree, is_valid, typed


def records_of(table: Any, plan: Plan, rtype: RecordType) -> list[Any]:
    """A null takes the default of a field that cannot hold it, with a warning."""
    records: list[Any] = []
    guesses: dict[str, str] = {}
    for rows in rows_of(table, rtype):
        with collector_paused():
            try:
                records += _without_guesses(rows, plan, rtype)
            except Unsure:
                records += _carefully(rows, plan, rtype, guesses)
    for guess in guesses.values():
        warnings.warn(f"{guess}, the default; fill the column's nulls, or drop it", stacklevel=3)
    return records


def _without_guesses(rows: Rows, plan: Plan, rtype: RecordType) -> list[Any]:
    tree = typed(rows, plan, rtype)
    records = objects(rtype, tree, plan, rows.size)
    for name, field in public_fields(plan.classes[rtype.name]).items():
        if factory := getattr(field.default, "factory", None):
            nulls = np.flatnonzero(~is_valid(tree[name])).tolist()
            if any(factory(records[index]) is not None for index in nulls):
                raise Unsure
    return records


def _carefully(rows: Rows, plan: Plan, rtype: RecordType, guesses: dict[str, str]) -> Iterator[Any]:
    maker, fields = Maker(plan, rtype, closes_up=True), public_fields(plan.classes[rtype.name])
    defaults = {name for name, field in fields.items() if _fills_nulls(field)}
    for number, data in zip(rows.numbers, data_of(rows, plan, rtype), strict=True):
        nulls = [name for name, value in data.items() if value is None and name in defaults]
        try:
            record = maker.record({k: v for k, v in data.items() if k not in nulls})
        except ReadError as error:
            error.source = f"row {number}"
            raise
        for name in nulls:
            if name not in guesses and (value := getattr(record, name)) not in (None, "", ()):
                guesses[name] = f"row {number} ({rtype.name}.{name}): a null is taken as {value}"
        yield record


def _fills_nulls(field: Any) -> bool:
    """Where a field can hold None, a null is that, unless other fields decide its default."""
    if isinstance(field.type, UnionType):
        return hasattr(field.default, "factory")
    return field.default is not attrs.NOTHING


def default_of(field: Any) -> Any:
    """That of a field whose column is missing, if it is the same for every record."""
    if field.default is attrs.NOTHING or hasattr(field.default, "factory"):
        raise Unsure
    return field.default


def objects(node: RecordType | Struct, tree: Tree, plan: Plan, size: int) -> list[Any]:
    """Sets one slot of all at a time, which spares a call of `__init__` for each."""
    cls, members = plan.classes[node.name], node.holds
    fields = attrs.fields_dict(cls)
    columns: Any = {n: itertools.repeat(default_of(f)) for n, f in fields.items() if n not in tree}
    columns |= {name: _values(members[name], own, plan, size) for name, own in tree.items()}
    found = list(map(object.__new__, itertools.repeat(cls, size)))
    for name, values in columns.items():
        collections.deque(map(getattr(cls, name).__set__, found, values), 0)
    return found


def edits(rtype: RecordType, tree: Tree, plan: Plan, olds: Sequence[Any]) -> list[Any]:
    """Old records with these values. One that has them already is itself."""
    changes: dict[int, dict[str, Any]] = collections.defaultdict(dict)
    for name, column in tree.items():
        if any(type_of(leaf) == pa.float64() for _, leaf in leaves(rtype.holds[name])):
            raise Unsure  # the old value may have more digits than a float
        values = list(_values(rtype.holds[name], column, plan, len(olds)))
        differ = map(operator.ne, values, map(operator.attrgetter(name), olds))
        for index in itertools.compress(itertools.count(), differ):
            changes[index][name] = values[index]
    return [attrs.evolve(old, **changes[n]) if n in changes else old for n, old in enumerate(olds)]


def _values(node: Node, column: Any, plan: Plan, size: int) -> Any:
    if isinstance(node, Struct):
        return objects(node, column, plan, size)
    if not isinstance(node, Repeat):
        return python_values(column)
    sizes, slots = column
    full = zip(*(_values(node.slots[0], slot, plan, size) for slot in slots), strict=True)
    if not slots:
        return [()] * size
    if sizes.min() == len(slots):
        return full
    return [items[:own] for items, own in zip(full, sizes.tolist(), strict=True)]


def python_values(array: Any) -> Any:
    """`to_pylist`, several times quicker. Equal values are one object."""
    if array.type == pa.int64() and not array.null_count:
        return array.to_numpy().tolist()
    coded = array.dictionary_encode()
    own = coded.dictionary
    if pa.types.is_decimal(own.type) or own.type == pa.float64():
        values = map(Decimal, own.cast(pa.string()).to_numpy(zero_copy_only=False))
    elif own.type in (pa.int64(), pa.string()):
        values = own.to_numpy(zero_copy_only=False).tolist()
    else:
        values = own.to_pylist()
    codes = coded.indices.fill_null(len(own)).to_numpy()
    return np.fromiter([*values, None], object).take(codes).tolist()
