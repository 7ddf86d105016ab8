"""Give each field of a line its kind and its columns. `ties` then links them."""

import itertools
import keyword
import unicodedata
from collections.abc import Mapping
from typing import Any

import attrs

from fixrec.errors import nearest, quote
from fixrec.fields.build import Builder, Span, parse_value, refuse, value_type
from fixrec.fields.kind import BLANKS
from fixrec.layout import model
from fixrec.layout.nodes import fail
from fixrec.plan.ids import field_id
from fixrec.plan.needs import needs, slides
from fixrec.plan.types import (
    Condition,
    Ids,
    Leaf,
    Member,
    RecordType,
    Repeat,
    Struct,
    leaves,
    shift,
)

_UNUSED = {"zeros": BLANKS + "0", "blank": BLANKS, "never": ""}
_REPEAT_KEYS = ("occurs", "every", "unused", "counted_by", "slides", "tag", "item", "fields")
_SINGLE_KEYS = (
    "instead",
    "count",
    "sequence",
    "signed_by",
    "const",
    "equals",
    "check_digit",
    "twin",
)
_RECORD_KEYS = (*model.TOTALS, "sequence", "signed_by", "equals", "check_digit", "twin")
_GROUP_KEYS = (*_REPEAT_KEYS, "doc", "unconfirmed", "when", "unless")
_VALUE_KEYS = tuple(a.name for a in attrs.fields(model.Field) if a.eq and a.name not in _GROUP_KEYS)
_CANNOT_SERVE = "{} cannot serve here: it is a repeat, or depends on another field"
_TAKEN = ("self", "NOTHING", "attr_dict")  # the `__init__` that attrs writes uses these


def check_name(name: str, where: str) -> None:
    usable = name.isidentifier() and unicodedata.normalize("NFKC", name) == name
    if keyword.iskeyword(name) or name in _TAKEN:
        fail(where, f'Python reserves the name {quote(name)}; try "{name}_"')
    if not usable or name.startswith("_"):
        fail(
            where,
            f"Python cannot use the name {quote(name)}: start with a letter, then use "
            "only letters, digits and _",
        )


def build_line(spec: model.Record, builder: Builder) -> RecordType:
    if spec.same:
        fail(spec.where, '"same" goes with "joins", or inside "continues"')
    built = [_member(name, field, builder, top=True) for name, field in spec.fields.items()]
    ids = tuple(_id(match, built, builder) for match in spec.id)
    segments = [m for m in built if isinstance(m, Repeat) and m.tag]
    built = [_as_identified(member, spec) for member in built if not member.spec.tag]
    built += _id_fields(spec, ids, built, builder)
    stated = spec.length or builder.layout.length
    length = stated or max([*map(reach, built), *(stop for (_, stop), _ in ids)], default=0)
    if not length:
        fail(spec.where, f'{spec.record} needs "fields"')
    for segment in segments:
        built.append(shift(segment, length))
        length += reach(segment)
    members, constants = _parted(built)
    rtype = RecordType(spec, length, members, constants, ids, rest=builder.layout.overflow)
    if stated and not (spec.length or spec.sized_by or segments):
        rtype.rest = "padding"
    return rtype


def _parted(built: list[Member]) -> tuple[tuple[Member, ...], tuple[Leaf, ...]]:
    """The members and the constants, in the order of their columns."""
    built = sorted(built, key=lambda member: member.spans[0])
    constants = tuple(m for m in built if isinstance(m, Leaf) and m.spec.const is not None)
    return tuple(member for member in built if member not in constants), constants


def reach(node: Leaf | Repeat | Struct) -> int:
    """The last column that it takes. A slot that moves takes its fillers with it."""
    if isinstance(node, Repeat) and (node.tag or slides(node.spec)):
        return node.room(0, len(node.slots))[1]
    if isinstance(node, Struct):
        return max(map(reach, node.placed))
    return max(stop for _, stop in node.spans)


def _id(match: model.Match, built: list[Member], builder: Builder) -> tuple[Span, tuple[str, ...]]:
    if not match.field:
        return build_match(match, builder)
    members = {member.name: member for member in built if member.spec.const is None}
    return field_id(match, plain_leaf(match.field, members, match.where), builder.charset)


def _as_identified(member: Member, spec: model.Record) -> Member:
    """The field that an id names has the first of its values in a new record."""
    for match in spec.id:
        if match.field == member.name and isinstance(member, Leaf) and member.initial is None:
            return attrs.evolve(member, initial=parse_value(match.is_[0], member.kind, match.where))
    return member


def _id_fields(spec: model.Record, ids: Ids, built: list[Member], builder: Builder) -> list[Member]:
    """Which of several ids a line has is a value too: `record_id`, unless a field holds it."""
    records = builder.layout.records
    if any(r.continues and r.continues.record == spec.record != r.record for r in records):
        return []
    whole = next((r.joins for r in records if spec.record in r.joins), (spec.record,))
    name = "record_id" if whole[0] == spec.record else f"record_id_{whole.index(spec.record) + 1}"
    names = {name for record in records if record.record in whole for name in record.fields}
    spans = [s for m in built for s in m.spans] + [s for s, texts in ids if len(texts) == 1]
    found: list[Member] = []
    for (start, stop), texts in ids:
        claimed = {c for first, end in spans for c in range(max(first, start), min(end, stop))}
        for taken, run in itertools.groupby(range(start, stop), claimed.__contains__):
            columns = list(run)
            choices = [text[columns[0] - start :][: len(columns)] for text in texts]
            if taken or len(set(choices)) == 1:
                continue
            while name in names:
                name += "_"
            names.add(name)
            spans.append((columns[0], columns[-1] + 1))
            field = model.Field(
                at=model.Positive(columns[0] + 1),
                pic=f"X({len(columns)})",
                initial=builder.charset.text(choices[0]),
                doc="Which of its ids the line has.",
                where=spec.where,
            )
            found.append(_leaf(name, field, builder))
    return found


def build_match(match: model.Match, builder: Builder) -> tuple[Span, tuple[str, ...]]:
    if match.field:
        fail(match.where, 'only an "id" can name a "field"; say "at"')
    texts = [_spelled(text, builder, match.where) for text in match.is_]
    if not (width := max(match.width, *map(len, texts))):
        fail(match.where, "there is no text to match")
    return (match.at - 1, match.at - 1 + width), tuple(text.ljust(width) for text in texts)


def _spelled(text: str, builder: Builder, where: str) -> str:
    return builder.spell(text, 4 * len(text), where).rstrip(" ")


def _member(name: str, field: model.Field, builder: Builder, top: bool) -> Member:
    check_name(name, field.where)
    if not top:
        refuse(field, (*_RECORD_KEYS, "tag"), "inside a group")
    derived = [key for key in (*model.TOTALS, "equals", "check_digit") if getattr(field, key)]
    if derived:
        refuse(field, tuple(derived[1:]), f'with "{derived[0]}"')
    if not field.terms:
        refuse(field, ("absolute",), "without a total")
    if field.occurs is None:
        refuse(field, tuple(k for k in _REPEAT_KEYS if top or k != "every"), 'without "occurs"')
        return _leaf(name, field, builder)
    refuse(field, _SINGLE_KEYS, "to a repeat")
    first = _leaf(name, field, builder) if field.fields is None else _group(name, field, builder)
    width = reach(first) - min(first.spans)[0]
    every = field.every or width
    if field.counted_by:
        refuse(field, ("unused",), 'with "counted_by"')
    else:
        refuse(field, ("slides",), 'without "counted_by"')
    if field.tag is not None or slides(field):
        _check_moving(field, width)
    slots = tuple(_slot(first, index, every) for index in range(field.occurs))
    if field.tag is not None:
        tag = _spelled(field.tag, builder, field.where)
        return Repeat(name, field, slots, BLANKS, every=every, tag=tag)
    return Repeat(name, field, slots, _UNUSED[field.unused or _default_unused(first)], every=every)


def _check_moving(field: model.Field, width: int) -> None:
    """A slot that moves is one piece."""
    if field.tag is not None:
        refuse(field, ("unused", "counted_by", "when", "unless"), "to a segment")
        if not field.fields or not field.every or not field.tag.strip(BLANKS):
            fail(field.where, 'a segment needs a "tag", "fields", and its width as "every"')
        if slides(field):
            fail(field.where, "a segment has one width, so nothing in it slides")
    elif field.unused != "never":
        refuse(field, ("unused",), "to a group in which a repeat slides")
    if field.every and field.every < width:
        fail(field.place("every"), f"a slot's fields take {width} columns, not {field.every}")
    for inner in (field.fields or {}).values():
        if inner.occurs is None:
            refuse(inner, ("every",), "in a group that moves")


def _default_unused(first: Leaf | Struct) -> str:
    """Zero is a value in a list of numbers, and any bytes are one in a binary number."""
    binary = any(leaf.spec.takes_any_bytes for _, leaf in leaves(first))
    if first.spec.counted_by or slides(first.spec) or binary:
        return "never"
    if isinstance(first, Struct):
        return "zeros"
    return "blank" if value_type(first.kind) is str else "never"


def _leaf(name: str, field: model.Field, builder: Builder) -> Leaf:
    refuse(field, ("item",), 'without "fields"')
    if field.lenient and not (field.none or field.default is not None or field.const is not None):
        field = attrs.evolve(field, optional=True)
    leaf = Leaf(name, field, *builder.build(field))
    if field.initial is not None:
        refuse(field, ("occurs", "const", "when", "unless", "instead"), 'with "initial"')
        leaf = attrs.evolve(leaf, initial=parse_value(field.initial, leaf.kind, field.where))
    if field.unlisted is not None and field.unlisted not in (field.codes or {}):
        fail(field.where, f'"unlisted" names {quote(field.unlisted)}, which is not among "codes"')
    for code in field.codes or ():
        parse_value(code, leaf.kind, field.where)
    return leaf


def _group(name: str, field: model.Field, builder: Builder) -> Struct:
    refuse(field, _VALUE_KEYS, "to a group; give it to one of its fields")
    if not field.fields:
        fail(field.where, 'a group needs "fields"')
    members = [_member(key, inner, builder, top=False) for key, inner in field.fields.items()]
    if all(inner.const is not None for inner in field.fields.values()):
        fail(field.where, 'a group needs a field that is no "const"')
    if field.tag:
        pic = f"X({len(_spelled(field.tag, builder, field.where)) or 1})"
        tag = model.Field(at=model.Positive(1), pic=pic, const=field.tag, where=field.where)
        members.append(_leaf("tag", tag, builder))
    item = field.item or "".join(word.capitalize() for word in name.split("_")) + "Item"
    return Struct(item, field, *_parted(members))


def _slot(first: Leaf | Struct, index: int, every: int) -> Leaf | Struct:
    if isinstance(first, Leaf):
        moved: Leaf = shift(first, index * every)
        return moved

    def place(member: Member) -> Any:
        own = member.spec.every if isinstance(member, Leaf) else None
        return shift(member, index * (own or every))

    members, constants = tuple(map(place, first.members)), tuple(map(place, first.constants))
    return Struct(first.name, first.spec, members, constants)


def build_condition(
    condition: model.Condition, members: Mapping[str, Member], where: str, negated: bool = False
) -> Condition:
    if not condition:
        fail(where, "a condition names a field and its values, like {method: 11}")
    wanted = []
    for name, texts in condition.items():
        kind = deciding_leaf(name, members, where).kind
        wanted.append((name, tuple(parse_value(text, kind, where) for text in texts)))
    return Condition(tuple(wanted), negated)


def deciding_leaf(name: str, members: Mapping[str, Member], where: str) -> Leaf:
    """The field that another depends on. It may be a variant, which is None where it is absent."""
    if name not in members:
        fail(where, f"there is no field {quote(name)}{nearest(name, members)}")
    leaf = members[name]
    if not isinstance(leaf, Leaf) or leaf.spec.instead or leaf.spec.decimals_by:
        fail(where, _CANNOT_SERVE.format(name))
    return leaf


def plain_leaf(name: str, members: Mapping[str, Member], where: str) -> Leaf:
    """The field that a rule points at."""
    if needs((leaf := deciding_leaf(name, members, where)).spec):
        fail(where, _CANNOT_SERVE.format(name))
    return leaf
