"""A record type in words, for `help()`, displays and reference pages."""

from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

from fixrec.errors import printable
from fixrec.fields.build import Span, parse_value
from fixrec.layout.model import Field, Sign
from fixrec.plan.types import Leaf, Member, RecordType, Repeat, Struct, shift


class Entry(NamedTuple):
    field: str
    columns: str
    picture: str
    notes: str


def summary(node: RecordType | Struct) -> str:
    """What a record is, and how its lines are told and joined."""
    if isinstance(node, Struct):
        return node.spec.doc or "An item of a repeat."
    spec = node.spec
    places = (f"in {match.field}" if match.field else f"at column {match.at}" for match in spec.id)
    ids = [f"{' or '.join(map(repr, m.is_))} {at}" for m, at in zip(spec.id, places, strict=True)]
    length = f"Length up to {node.length}" if node.varies else f"Length {node.length}"
    facts = [
        f"Joins {' and '.join(spec.joins)}" if spec.joins else length,
        spec.sized_by and f"{spec.sized_by[0].field} states it",
        ids and f"id {', '.join(ids)}",
        spec.place_ and f"the {spec.place_} line",
        spec.under and ", ".join(f"if {k} is {' or '.join(v)}" for k, v in spec.under.items()),
        spec.continues
        and f"{spec.continues.list} go on in {spec.continues.record or 'further'} lines",
    ]
    unconfirmed = spec.unconfirmed and f"Unconfirmed: {spec.unconfirmed}"
    sentence = "; ".join(fact for fact in facts if fact) + "."
    return " ".join(filter(None, (spec.doc.strip(), sentence, unconfirmed)))


def entries(node: RecordType | Struct) -> list[Entry]:
    if isinstance(node, Struct):
        return list(_entries(_parts(node), "", None))
    own = node.members if node.joined else sorted(node.placed, key=lambda member: member.spans[0])
    later = [member for name, member in node.holds.items() if name not in node.by_name]
    return [*_entries(own, "", node if node.joined else None), *_entries(later, "", None)]


def docstring(node: RecordType | Struct) -> str:
    rows = entries(node)
    widths = [max((len(row[i]) for row in rows), default=0) for i in range(3)]
    table = ["  ".join(map(str.ljust, row, [*widths, 0])).rstrip() for row in rows]
    return "\n".join(map(printable, [summary(node), "", *table]))


def _entries(members: Iterable[Member], prefix: str, joined: RecordType | None) -> Iterator[Entry]:
    for member in members:
        path = prefix + member.name
        first = member.slots[0] if isinstance(member, Repeat) else member
        notes = " ".join(filter(None, _notes(member, joined)))
        if isinstance(first, Leaf):
            yield Entry(path, _columns(first.spans[0], joined), first.spec.pic or "", notes)
        else:
            yield Entry(path, "", first.name, notes)
            yield from _entries(_parts(first), f"{path}[].", joined)


def _parts(struct: Struct) -> list[Member]:
    """A segment's columns count from its first."""
    own = sorted(struct.placed, key=lambda member: member.spans[0])
    return [shift(member, -min(struct.spans)[0]) for member in own] if struct.spec.tag else own


def _columns(span: Span, joined: RecordType | None) -> str:
    line, (start, stop) = joined.locate(span) if joined else (0, span)
    place = str(stop) if stop - start == 1 else f"{start + 1}-{stop}"
    return f"{place} of line {line + 1}" if line else place


def _notes(member: Member, joined: RecordType | None) -> Iterator[Any]:
    spec = member.spec
    yield spec.doc.strip()
    first = member.slots[0] if isinstance(member, Repeat) else member
    if isinstance(member, Repeat):
        yield f"{len(member.slots)} slots{_spacing(member, joined)}."
        yield spec.counted_by and f"{spec.counted_by} says how many are used."
        yield spec.slides and "Unused slots take no room."
        yield spec.tag and f"Segments that start with {spec.tag}; columns count from there."
    yield spec.decimals_by and f"{spec.decimals_by} says how many decimals it has."
    yield isinstance(member, Leaf) and spec.every and f"Every {spec.every} columns."
    yield member.when and f"Only {member.when}."
    yield spec.const is not None and f"Always {spec.const}."
    yield (spec.date or spec.time) and f"{spec.date or spec.time}."
    yield spec.usage and _storage(spec)
    yield spec.order == "little" and "Little-endian."
    yield spec.point and "Any decimal number."
    yield spec.characters and f"Only the characters {spec.characters!r}."
    if isinstance(spec.sign, Sign):
        yield f"Sign at {_columns(first.spans[2 if spec.fraction else 1], joined)}."
    yield spec.sign == "inside" and "May start with a minus."
    yield spec.signed_by and f"Takes the sign of {spec.signed_by}."
    yield spec.exponent and f"Times ten to the exponent at {spec.exponent.at}."
    yield spec.fraction and f"Decimals at {spec.fraction.at}."
    yield spec.flag and f"True is {spec.flag.yes[0]}."
    yield spec.codes and _codes(spec.codes) + "."
    yield spec.closed and "No other code is allowed."
    yield spec.unlisted and f"Other codes count as {spec.unlisted}."
    absent = ("Blank", *spec.none) if spec.optional or spec.default is not None else spec.none
    yield absent and spec.default != "" and f"{' or '.join(absent)} is {spec.default or None}."
    if isinstance(member, Leaf) and member.instead and spec.instead:
        other, when = spec.instead, member.instead[0]
        yield other.pic and f"{other.pic} {when}."
        yield other.default is not None and f"Blank is {other.default} {when}."
        yield other.codes and f"The codes {when} are {_codes(other.codes)}."
    yield spec.sequence and "Numbers the lines from 1."
    yield spec.terms and _total(spec)
    yield spec.equals and f"Derived: equals {spec.equals.of}{_same(spec.equals.same)}."
    yield spec.check_digit and f"Derived: the check digit of {', '.join(spec.check_digit.of)}."
    yield spec.twin and f"Agrees with {spec.twin.of}, and changes with it."
    yield spec.unconfirmed and f"Unconfirmed: {spec.unconfirmed}"


def _storage(spec: Field) -> str:
    floats = {"ibm_float": "IBM", "ieee_float": "IEEE"}
    if spec.usage in floats:
        return f"{floats[spec.usage]} floating point."
    return "Binary, over its whole range." if spec.usage == "native" else f"{spec.usage}.".title()


def _codes(codes: dict[str, str]) -> str:
    return "; ".join(f"{code}: {text}" for code, text in codes.items())


def _spacing(repeat: Repeat, joined: RecordType | None) -> str:
    starts = [slot.spans[0] for slot in repeat.slots]
    lines = {joined.locate(span)[0] for span in starts} if joined else {0}
    every = f", every {starts[1][0] - starts[0][0]} columns" if starts[1:] else ""
    return f"{every}, on {len(lines)} lines" if len(lines) > 1 else every


def _total(spec: Field) -> str:
    verbs = {"count": "counts", "sum": "sums", "least": "the least", "greatest": "the greatest"}
    words = [next(verb for key, verb in verbs.items() if getattr(spec, key))]
    for index, term in enumerate(spec.terms):
        if index or term.subtract:
            words.append("minus" if term.subtract else "plus")
        words += filter(None, [term.only, term.field and f"{term.field} of"])
        words.append(
            ("all lines" if term.of == ("all",) else " and ".join(term.of)) + _same(term.same)
        )
        words += filter(None, [term.since and f"since {term.since}", term.in_ and f"in {term.in_}"])
    return f"Derived: {' '.join(words)}{', without the sign' if spec.absolute else ''}."


def _same(names: tuple[str, ...]) -> str:
    return f" with the same {', '.join(names)}" if names else ""


def meaning(member: Member, value: Any) -> str:
    """What a field's code means, or nothing."""
    spec = member.spec
    if not isinstance(member, Leaf) or not spec.codes or value is None:
        return ""
    lists = [(spec.codes, member.kind)]
    if member.instead and spec.instead and spec.instead.codes:
        lists.append((spec.instead.codes, member.instead[1]))
    for codes, kind in lists:
        for code, text in codes.items():
            if parse_value(code, kind, spec.where) == value:
                return text
    return spec.codes[spec.unlisted] if spec.unlisted else ""
