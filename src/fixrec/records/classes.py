"""Make the attrs class of each record type and each struct."""

import functools
from collections.abc import Iterable, Mapping
from typing import Any

import attrs

from fixrec.fields.absent import Absent
from fixrec.fields.build import value_type
from fixrec.layout.nodes import fail
from fixrec.plan.describe import docstring
from fixrec.plan.lines import check_name
from fixrec.plan.needs import needs
from fixrec.plan.plan import Classes
from fixrec.plan.types import Leaf, Member, RecordType, Repeat, Struct
from fixrec.records.base import Item, Record, as_edited, none_if_missing

_RESERVED = ("Unparsed", "layout", "name", "records")


def make_classes(rtypes: dict[str, RecordType], module: str) -> Classes:
    classes: Classes = {}
    structs = _structs(rtypes.values())
    holders: list[RecordType | Struct] = [*structs.values(), *rtypes.values()]
    for holder in holders:
        if holder.name in structs and holder.name in rtypes:
            fail(holder.spec.where, f"{holder.name} is the name of a record type too")
        ordered = sorted(holder.holds.values(), key=_has_variable_default)
        fields = {member.name: _field(member, classes, holder) for member in ordered}
        classes[holder.name] = _make(holder, fields, module)
    return classes


def _has_variable_default(member: Member) -> bool:
    """Such a default looks at other fields, so they must be set before it."""
    spec = member.spec
    has_other = bool(spec.instead and spec.instead.default is not None)
    return has_other or bool(member.when and spec.default is not None)


def _structs(rtypes: Iterable[RecordType]) -> dict[str, Struct]:
    """The structs by class name, inner ones first."""
    found: dict[str, Struct] = {}

    def visit(members: Iterable[Member]) -> None:
        for member in members:
            if isinstance(member, Repeat) and isinstance(struct := member.slots[0], Struct):
                visit(struct.members)
                other = found.setdefault(struct.name, struct)
                if _signature(other) != _signature(struct):
                    fail(struct.spec.where, f"{struct.name} has other fields at {other.spec.where}")

    for rtype in rtypes:
        visit(rtype.members)
    return found


def _signature(node: Leaf | Repeat | Struct) -> Any:
    if isinstance(node, Leaf):
        return node.name, value_type(node.kind), is_nullable(node)
    if isinstance(node, Repeat):
        return node.name, _signature(node.slots[0])
    return node.name, frozenset(map(_signature, node.members)), frozenset(node.counters)


def is_nullable(leaf: Member) -> bool:
    if isinstance(leaf, Repeat):
        return False
    return bool(leaf.when) or any(isinstance(k, Absent) and k.value is None for k in leaf.kinds)


def _field(member: Member, classes: Classes, holder: RecordType | Struct) -> Any:
    hint = _hint(member, classes)
    if isinstance(member, Repeat) and member.spec.terms:
        return attrs.field(type=hint | None, default=None, eq=False, converter=_as_tuple)
    if isinstance(member, Repeat):
        later = member.name not in holder.by_name
        default: Any = attrs.NOTHING if member.is_fixed and not member.when and not later else ()
        return attrs.field(type=hint, default=default, converter=_as_tuple)
    derived = isinstance(holder, RecordType) and (
        member.name in holder.derived or member in holder.sizes
    )
    if derived or member.name in holder.counters:
        own = bool(member.spec.equals and member.spec.equals.same)  # the first has none to copy
        return attrs.field(type=hint | None, default=None, eq=own, converter=none_if_missing)
    converter: Any = none_if_missing if is_nullable(member) else None
    if member.initial is not None:
        return attrs.field(type=hint, default=member.initial, converter=converter)
    if _has_variable_default(member) and not needs(member.spec) <= holder.by_name.keys():
        default = None if member.when else attrs.NOTHING  # an item does not know its record
        return attrs.field(type=hint, default=default, converter=converter)
    if _has_variable_default(member):
        factory = attrs.Factory(functools.partial(_default_in, member), takes_self=True)
        return attrs.field(type=hint, default=factory, converter=converter)
    fallback = None if member.when else attrs.NOTHING
    default = getattr(member.kind, "value", fallback)
    return attrs.field(type=hint, default=default, converter=converter)


def _default_in(leaf: Leaf, record: Item) -> Any:
    values = {name: getattr(record, name, None) for name in record._fields}
    exists = not leaf.when or leaf.when.holds(values)
    return getattr(leaf.kind_for(values), "value", None) if exists else None


def _hint(node: Leaf | Repeat | Struct, classes: Classes) -> Any:
    if isinstance(node, Repeat):
        return tuple[_hint(node.slots[0], classes), ...]  # type: ignore[misc]
    if isinstance(node, Struct):
        return classes[node.name]
    return value_type(node.kind) | None if is_nullable(node) else value_type(node.kind)


def _as_tuple(items: Any) -> Any:
    """Any sequence will do. What is none is left for the writer to refuse."""
    usable = isinstance(items, Iterable) and not isinstance(items, str | bytes | Mapping)
    return tuple(items) if usable else items


def _make(node: RecordType | Struct, fields: dict[str, Any], module: str) -> Any:
    check_name(node.name, node.spec.where)
    if node.name in _RESERVED:
        fail(node.spec.where, f"fixrec uses the name {node.name} itself")
    if is_record := isinstance(node, RecordType):
        hidden: dict[str, Any] = {"eq": False, "repr": False}
        fields["_lines"] = attrs.field(type=Any, default=(), alias="_lines", **hidden)
        fields["_origin"] = attrs.field(
            type=Any, default=None, alias="_origin", converter=as_edited, **hidden
        )
    cls = attrs.make_class(
        node.name,
        fields,
        bases=(Record if is_record else Item,),
        class_body={"_fields": tuple(node.holds), "_node": node, "__doc__": docstring(node)},
        frozen=True,
        slots=True,
        kw_only=True,
        weakref_slot=False,
    )
    cls.__module__ = module
    return cls
