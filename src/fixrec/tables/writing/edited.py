"""Columns of many edited or new records, if the column encoder finds that they read back so.

That spares `values.as_read` its writing and reading of each.
"""

import functools
import operator
from collections.abc import Sequence
from decimal import Decimal
from typing import Any

import pyarrow as pa
import pyarrow.compute as pc

from fixrec.errors import WriteError
from fixrec.fields.build import value_type
from fixrec.plan.plan import Plan
from fixrec.plan.types import Leaf, RecordType, Repeat, Struct
from fixrec.records.format import Format, new_envelope
from fixrec.tables.cells import Unsure
from fixrec.tables.records import columns_of
from fixrec.tables.writing import rows
from fixrec.tables.writing.encoder import can_encode, new_page
from fixrec.tables.writing.typed import spread
from fixrec.writing.lines import LineMaker


def columns_as_read(records: Sequence[Any], format: Format, name: str) -> dict[str, Any]:
    """Raises `Unsure`; also where so few are edited that it would not pay."""
    origins = list(map(operator.attrgetter("_origin"), records))
    known = set(filter(None, origins))
    unedited = sum(map({origin for origin in known if not origin.edited}.__contains__, origins))
    envelopes = {id(origin.envelope): origin.envelope for origin in known}
    if len(records) - unedited <= max(rows.FEW, len(records) // 5) or len(envelopes) > 1:
        raise Unsure
    maker = LineMaker(format, next(iter(envelopes.values()), None) or new_envelope(format))
    rtype = maker.plan.types[name]
    if rtype.derived or not can_encode(maker, rtype) or (known and _looks_back(rtype)):
        raise Unsure
    try:
        columns = columns_of(rtype, records, functools.partial(_check_types, maker.plan))
        tree = {name: spread(rtype.holds[name], column) for name, column in columns.items()}
        if (
            any(map(_may_change, columns.values()))
            or new_page(maker, rtype, tree, len(records))[1].any()
        ):
            raise Unsure
    except (WriteError, UnicodeError, pa.ArrowException):
        raise Unsure from None
    return columns | {name: tree[name] for name in rtype.counters}


def _looks_back(rtype: RecordType) -> bool:
    """Whether a value that is read back may depend on the old line."""
    others = (leaf.spec.instead for leaf in rtype.leaves)
    return bool(rtype.counters) or any(other and other.default is not None for other in others)


def _check_types(plan: Plan, node: Leaf | Repeat | Struct, types: set[type]) -> None:
    """Arrow would take a number for a date, or bytes for text."""
    if isinstance(node, Leaf):
        cls = value_type(node.kind)
        allowed = {cls, type(None), int if cls is Decimal else cls}
    else:
        allowed = {tuple if isinstance(node, Repeat) else plan.classes[node.name]}
    if not types <= allowed:
        raise Unsure


def _may_change(column: Any) -> bool:
    """A reader drops a text's last blanks, and a float may be rounded."""
    if pa.types.is_list(column.type):
        return _may_change(column.flatten())
    if pa.types.is_struct(column.type):
        return any(map(_may_change, column.flatten()))
    if column.type == pa.string():
        return bool(pc.ends_with(column, " ").true_count)
    return bool(pa.types.is_floating(column.type))
