"""Columns of records that are already objects."""

import itertools
from collections.abc import Callable, Sequence
from decimal import Decimal
from operator import attrgetter
from typing import Any

import pyarrow as pa

from fixrec.errors import WriteError
from fixrec.fields.decimals import to_units
from fixrec.fields.kind import Invalid
from fixrec.plan.types import Leaf, RecordType, Repeat, Struct
from fixrec.tables.schema import array_of, type_of

Check = Callable[[Leaf | Repeat | Struct, set[type]], None]
"""Is shown the types of each node's values, before they are converted."""


def columns_of(
    holder: RecordType | Struct, items: Sequence[Any], check: Check | None = None, path: str = ""
) -> dict[str, Any]:
    path = path or holder.name
    return {
        name: _column(member, list(map(attrgetter(name), items)), f"{path}.{name}", check)
        for name, member in holder.holds.items()
    }


def _column(node: Leaf | Repeat | Struct, values: list[Any], path: str, check: Check | None) -> Any:
    is_whole = isinstance(node, Leaf) and type_of(node) == pa.int64()
    types = set(map(type, values)) if check or is_whole else set()
    if check:
        check(node, types)
    try:
        if isinstance(node, Repeat):
            offsets = pa.array(itertools.accumulate(map(len, values), initial=0), pa.int32())
            items = _column(node.slots[0], list(itertools.chain.from_iterable(values)), path, check)
            return pa.ListArray.from_arrays(offsets, items)
        if isinstance(node, Struct):
            columns = columns_of(node, values, check, path)
            return pa.StructArray.from_arrays(list(columns.values()), list(columns))
        if is_whole and Decimal in types:  # Arrow would cut it
            values = [value and to_units(value, 0) for value in values]
        return array_of(values, type_of(node))
    except (pa.ArrowException, Invalid, OverflowError) as error:
        reason = f"a value does not fit a {type_of(node)} column ({error})"
        raise WriteError(f"{path}: {reason}") from None
