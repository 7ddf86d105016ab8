"""Values and records of any format."""

import datetime as dt
from decimal import Decimal

from hypothesis import assume
from hypothesis import strategies as st

import fixrec
from fixrec.fields.absent import Absent
from fixrec.fields.anywhere import Anywhere
from fixrec.fields.build import parse_value, present, value_type
from fixrec.fields.dates import Date, InNumber, Time, Timestamp
from fixrec.fields.decimals import Number, WithExponent
from fixrec.fields.digits import Shifted
from fixrec.fields.flag import Flag
from fixrec.fields.floats import Float
from fixrec.fields.text import National, Text
from fixrec.layout.picture import parse_picture
from fixrec.plan.types import Leaf, Struct
from fixrec.records.format import plan_of

LETTERS = {"latin-1": "é", "cp037": "é", "cp1255": "ש", "cp932": "ｱ円", "utf-8": "é円"}


def values(leaf, kind):
    spec, inner = leaf.spec, present(kind)
    inner = inner.digits if isinstance(inner, InNumber) else inner
    if spec.closed:
        other = spec.instead and kind is leaf.instead[1] and spec.instead.codes
        found = st.sampled_from([parse_value(code, kind, "") for code in other or spec.codes])
    elif isinstance(inner, National):
        found = st.text("A1é円", max_size=inner.width // 2)
    elif isinstance(inner, Float | Anywhere):
        found = st.integers(-9999, 9999).map(lambda quarters: Decimal(quarters) / 4)
    elif isinstance(inner, Timestamp):
        found = st.datetimes().map(lambda moment: moment.replace(microsecond=0, fold=0))
    elif isinstance(inner, Number) and isinstance(inner.units, Shifted):
        least = -999 if spec.pic.startswith("S") else 0
        found = st.integers(least, 999).map(lambda units: units * 10**inner.units.zeros)
    elif spec.usage == "native":
        size, signed = 256**inner.width, inner.units.signed
        units = st.integers(-size // 2, size // 2 - 1) if signed else st.integers(0, size - 1)
        found = units.map(lambda u: Decimal(f"{u}E-{inner.scale}")) if inner.scale else units
    elif isinstance(inner, Text):
        alphabet = "ABYZ019 -$" + LETTERS.get(inner.charset.encoding, "")
        texts = st.text(alphabet, max_size=min(inner.width, 8)).map(
            lambda t: t.strip(" " + inner.pad)
        )
        found = texts.filter(lambda text: len(inner.charset.columns(text)) <= inner.width)
        found |= st.sampled_from(list(spec.codes)) if spec.codes else st.nothing()
    elif isinstance(inner, Flag):
        found = st.booleans()
    elif isinstance(inner, Date):
        found = st.dates(dt.date(inner.century, 1, 1), dt.date(inner.century + 99, 12, 31))
    elif isinstance(inner, Time):
        found = st.builds(dt.time, st.integers(0, 23), st.integers(0, 59))
    else:
        number = inner.number if isinstance(inner, WithExponent) else inner
        picture, top = parse_picture(spec.pic, ""), 10**number.digits - 1
        signed = (
            spec.sign
            or (spec.signed_by and leaf.spans[1:])
            or picture.signed
            or picture.lead
            or picture.trail
            or (picture.mask and number.units.signed)
        )
        units = st.integers(-(top // 10 if spec.sign == "inside" else top) if signed else 0, top)
        powers = st.integers(-3, 3) if isinstance(inner, WithExponent) else st.just(0)
        scaled = st.builds(lambda u, p: Decimal(f"{u}E{p - number.scale}"), units, powers)
        found = units if value_type(kind) is int else scaled
    if not isinstance(kind, Absent):
        return found
    return st.just(kind.value) | found.filter(
        lambda value: not kind.is_absent(kind.kind.write(value))
    )


@st.composite
def nodes(draw, node, format, outer, most=None):
    if isinstance(node, Leaf):
        return draw(values(node, node.kind_for(outer) if node.scales else node.kind))
    if isinstance(node, Struct):
        own = {}
        for member in node.ordered:
            own[member.name] = draw(nodes(member, format, outer | own))
        return getattr(format, node.name)(**own)
    slots, item = len(node.slots), nodes(node.slots[0], format, outer)
    size = slots if node.is_fixed else draw(st.integers(0, most or slots))
    return tuple(draw(item) for _ in range(size))


@st.composite
def records(draw, cls):
    format = cls._format
    rtype, found = plan_of(format).types[cls.__name__], {}
    for member in (*rtype.ordered, *(m for n, m in rtype.holds.items() if n not in rtype.by_name)):
        if (member.when and not member.when.holds(found)) or member.name in rtype.counters:
            continue
        if isinstance(member, Leaf):
            found[member.name] = draw(values(member, member.kind_for(found)))
        else:
            endless = rtype.spec.continues and rtype.spec.continues.list == member.name
            most = endless and 2 * len(member.slots) + 1
            found[member.name] = draw(nodes(member, format, found, most))
    for member in rtype.members:
        if member.name in (*rtype.derived, *rtype.counters):
            found.pop(member.name, None)
        if member.spec.signed_by and found[member.name]:
            negative = found.get(member.spec.signed_by, 0) < 0
            found[member.name] = abs(found[member.name]) * (-1 if negative else 1)
        if (twin := member.spec.twin) and twin.of in found and found[member.name] is not None:
            found[member.name] = found[twin.of]
    return cls(**found)


def written(records, format=None):
    """Their bytes. Examples that a file cannot express, such as a slot of zeros, are dropped."""
    try:
        return fixrec.dumps(records, format)
    except fixrec.WriteError as error:
        assume("unused slot" not in str(error) and "read back as" not in str(error))
        raise
