"""The Arrow type of each kind of field."""

import datetime
import json
from typing import Any

import pyarrow as pa

from fixrec.compiler.plan import Plan
from fixrec.compiler.rows import Group, Leaf, Repeat, Row
from fixrec.fields.build import present, value_type
from fixrec.fields.decimals import Number, WithExponent
from fixrec.fields.kind import Kind
from fixrec.layout.picture import MAX_DIGITS

INT64_DIGITS = 18
VERSION = 1

_PLAIN = {
    str: pa.string(),
    bool: pa.bool_(),
    datetime.date: pa.date32(),
    datetime.time: pa.time64("us"),
}


def schema_of(plan: Plan, row: Row) -> Any:
    about = {"version": VERSION, "format": plan.layout.format, "record": row.name}
    fields = [(name, type_of(member)) for name, member in row.holds.items()]
    return pa.schema(fields, metadata={"fixrec": json.dumps(about)})


def type_of(node: Leaf | Repeat | Group) -> Any:
    if isinstance(node, Repeat):
        return pa.list_(type_of(node.slots[0]))
    if isinstance(node, Group):
        return pa.struct([(member.name, type_of(member)) for member in node.members])
    one = type_of_kind(node.kind)
    if not node.instead or one == (other := type_of_kind(node.instead[1])):
        return one
    scale = max(one.scale, other.scale)
    whole = max(one.precision - one.scale, other.precision - other.scale)
    return pa.decimal128(min(whole + scale, MAX_DIGITS), scale)


def type_of_kind(kind: Kind) -> Any:
    kind = present(kind)
    if isinstance(kind, WithExponent):  # the spare digits, half on each side of the point
        spare = MAX_DIGITS - kind.number.digits
        return pa.decimal128(MAX_DIGITS, kind.number.scale + spare // 2)
    if not isinstance(kind, Number):
        return _PLAIN[value_type(kind)]
    if kind.decimal or kind.digits > INT64_DIGITS:
        return pa.decimal128(kind.digits, kind.scale)
    return pa.int64()
