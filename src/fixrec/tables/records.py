"""Between records and columns, for records that are already objects."""

import itertools
import math
from collections.abc import Iterator, Mapping, Sequence
from decimal import Decimal
from typing import Any

import attrs
import pyarrow as pa

from fixrec.compiler.rows import Group, Leaf, Repeat, Row
from fixrec.convert import from_dict, public_fields
from fixrec.errors import FixrecError, ReadError, WriteError
from fixrec.fields.build import value_type
from fixrec.fields.decimals import to_decimal, to_units
from fixrec.fields.kind import Invalid
from fixrec.tables.reshape import ITEM, RECORD, gather_columns, gather_rows
from fixrec.tables.schema import array_of, type_of


def columns_of(row: Row, records: Sequence[Any]) -> dict[str, Any]:
    return {
        name: _column(member, [getattr(r, name) for r in records], f"{row.name}.{name}")
        for name, member in row.holds.items()
    }


def _column(node: Leaf | Repeat | Group, values: list[Any], path: str) -> Any:
    try:
        if isinstance(node, Repeat):
            offsets = pa.array(itertools.accumulate(map(len, values), initial=0), pa.int32())
            items = _column(node.slots[0], list(itertools.chain.from_iterable(values)), path)
            return pa.ListArray.from_arrays(offsets, items)
        if isinstance(node, Group):
            columns = {
                m.name: _column(m, [getattr(v, m.name) for v in values], f"{path}.{m.name}")
                for m in node.members
            }
            return pa.StructArray.from_arrays(list(columns.values()), list(columns))
        cls = value_type(node.kind)
        if cls in (int, Decimal) and not set(map(type, values)) <= {cls, type(None)}:
            exact = to_decimal if cls is Decimal else lambda value: to_units(value, 0)
            values = [None if value is None else exact(value) for value in values]
        return array_of(values, type_of(node))
    except (pa.ArrowException, Invalid, AttributeError, OverflowError, TypeError) as error:
        raise WriteError(
            f"{path}: a value does not fit a {type_of(node)} column ({error})"
        ) from None


def records_of(table: Any, cls: Any, row: Row) -> Iterator[Any]:
    columns = _python_columns(table, row)
    rows: Any = (
        dict(zip(columns, cells, strict=True)) for cells in zip(*columns.values(), strict=True)
    )
    if not columns:
        rows = ({} for _ in range(len(table)))
    elif RECORD in columns or ITEM in columns:
        rows = gather_rows(rows, row)
    elif any("." in name for name in columns):
        rows = (gather_columns(data, row) for data in rows)
    defaults = {n for n, f in public_fields(cls).items() if f.default is not attrs.NOTHING}
    for number, data in enumerate(rows):
        try:
            yield from_dict(
                cls, {k: v for k, v in data.items() if v is not None or k not in defaults}
            )
        except ReadError as error:
            error.source = f"row {number}"
            raise


def _python_columns(table: Any, row: Row) -> dict[str, list[Any]]:
    if hasattr(table, "iloc"):  # pandas, whose columns may mix types that Arrow would refuse
        named = [name for name in table.index.names if name in (*row.holds, RECORD, ITEM)]
        table = table.reset_index([name for name in named if name not in table.columns])
        names, columns = table.columns, [column.tolist() for _, column in table.items()]
    elif hasattr(table, "__arrow_c_stream__") or hasattr(table, "__arrow_c_array__"):
        table = table.to_arrow() if hasattr(table, "to_arrow") else pa.table(table)
        names, columns = table.column_names, [column.to_pylist() for column in table.columns]
    else:
        raise FixrecError(f"expected an Arrow table or a frame, found {type(table).__name__}")
    if len(set(names)) < len(names):
        raise ReadError("two columns have the same name")
    pairs = zip(map(str, names), columns, strict=True)
    return {n: list(map(_plain, c)) for n, c in pairs if not n.startswith("__index_level_")}


def _plain(value: Any) -> Any:
    """A frame's cell as Python's own types, with every spelling of "missing" as None."""
    if value is None or type(value) in (str, int, Decimal):
        return value
    if isinstance(value, Mapping):
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return list(map(_plain, value))
    if type(value).__module__ == "numpy":
        return _plain(value.tolist())
    missing = type(value).__name__ in ("NAType", "NaTType")
    return None if missing or (isinstance(value, float) and math.isnan(value)) else value
