"""A record type with its repeats multiplied out: every value has a kind and columns.

Decoders, encoders, tables and displays all walk this tree. The lines of a joined record lie end to
end in one row, so that a value may draw on several of them. Columns are those of a record whose
slots are all full; `sizes` finds them in a line that slides, or has segments.
"""

import bisect
import functools
import graphlib
import operator
from collections.abc import Container, Iterable, Iterator, Mapping
from decimal import Decimal
from functools import cached_property
from typing import Any, Literal

import attrs

from fixrec.fields.build import Span
from fixrec.fields.kind import Kind
from fixrec.layout import model
from fixrec.plan.needs import counters_of, deciders_of, inherited, needs, slides


@attrs.frozen
class Condition:
    """A condition on a record's values."""

    wanted: tuple[tuple[str, tuple[Any, ...]], ...]
    negated: bool = False

    def holds(self, values: Mapping[str, Any]) -> bool:
        return all(values[name] in choices for name, choices in self.wanted) != self.negated

    def holds_of(self, record: object) -> bool:
        return self.holds({name: getattr(record, name) for name, _ in self.wanted})

    def among(self, records: Iterable[Any]) -> list[Any]:
        """The records of which it holds."""
        if len(self.wanted) > 1 or self.negated:
            return list(filter(self.holds_of, records))
        ((name, choices),) = self.wanted
        value_of = operator.attrgetter(name)
        return [record for record in records if value_of(record) in choices]

    def __str__(self) -> str:
        parts = (f"{name} is {' or '.join(map(str, choices))}" for name, choices in self.wanted)
        return ("unless " if self.negated else "when ") + " and ".join(parts)


@attrs.frozen(eq=False)
class Leaf:
    name: str
    spec: model.Field
    kind: Kind
    spans: tuple[Span, ...]
    when: Condition | None = None
    instead: tuple[Condition, Kind] | None = None
    initial: Any = None
    scales: Mapping[int | None, Kind] | None = None
    """With `decimals_by`: its kind for each number of decimals, and under None for the rest."""

    def kind_for(self, values: Mapping[str, Any]) -> Kind:
        if self.scales and self.spec.decimals_by:
            return self.scales.get(values[self.spec.decimals_by], self.scales[None])
        return self.instead[1] if self.instead and self.instead[0].holds(values) else self.kind

    @property
    def kinds(self) -> tuple[Kind, ...]:
        return (self.kind, self.instead[1]) if self.instead else (self.kind,)

    @property
    def own_spans(self) -> tuple[Span, ...]:
        """Without the sign column of another field."""
        return self.spans[:1] if self.spec.signed_by else self.spans


class Holder:
    """What has fields: a record type, or one slot of a group."""

    members: tuple["Member", ...] = ()
    constants: tuple[Leaf, ...] = ()

    @property
    def placed(self) -> tuple["Member", ...]:
        """All its fields that take columns."""
        return *self.members, *self.constants

    @property
    def leaves(self) -> list[Leaf]:
        return [leaf for member in self.members for _, leaf in leaves(member)]

    @cached_property
    def spans(self) -> tuple[Span, ...]:
        return tuple(span for member in self.placed for span in member.spans)

    @cached_property
    def by_name(self) -> dict[str, "Member"]:
        return {member.name: member for member in self.members}

    @cached_property
    def holds(self) -> dict[str, "Member"]:
        """The attributes of its class."""
        return self.by_name

    @cached_property
    def ordered(self) -> tuple["Member", ...]:
        """The members, each after those that it depends on. Raises `CycleError`."""
        places = {name: place for place, name in enumerate(self.by_name)}
        sorter = graphlib.TopologicalSorter(
            {member.name: needs(member.spec) & places.keys() for member in self.members}
        )
        sorter.prepare()
        names: list[str] = []
        while ready := sorter.get_ready():
            names += sorted(ready, key=places.__getitem__)
            sorter.done(*ready)
        return tuple(self.by_name[name] for name in names)

    @cached_property
    def counters(self) -> dict[str, str]:
        """The fields that count a repeat, each with that, or with the group that it is in."""
        found: dict[str, str] = {}
        for member in self.members:
            found |= dict.fromkeys(counters_of(member.spec) & self.by_name.keys(), member.name)
        for member in self.members:
            if member.spec.counted_by in self.by_name:
                found[str(member.spec.counted_by)] = member.name
            elif isinstance(count := member.spec.count, model.Total) and count.of[0] in self.holds:
                found[member.name] = count.of[0]
        return {name: found[name] for name in self.by_name if name in found}

    @cached_property
    def deciders(self) -> tuple[Leaf, ...]:
        """The fields that conditions look at, and those that state decimals."""
        names = {name for member in self.members for name in deciders_of(member.spec)}
        return tuple(self.leaf(name) for name in self.by_name if name in names)

    @cached_property
    def sliding(self) -> tuple["Repeat", ...]:
        """The repeats that slide, or hold one that does."""
        return tuple(m for m in self.members if isinstance(m, Repeat) and slides(m.spec))

    def leaf(self, name: str) -> Leaf:
        member = self.by_name[name]
        assert isinstance(member, Leaf)
        return member


@attrs.frozen(eq=False)
class Struct(Holder):
    name: str
    """The class of its items."""
    spec: model.Field
    members: tuple["Member", ...]
    constants: tuple[Leaf, ...] = ()


@attrs.frozen(eq=False)
class Repeat:
    name: str
    spec: model.Field
    slots: tuple[Leaf | Struct, ...]
    unused: str
    """A slot of only these characters is left out. Empty if no slot ever is."""
    when: Condition | None = None
    every: int = 0
    tag: str = ""
    """For a segment: the columns that it starts with."""

    @cached_property
    def spans(self) -> tuple[Span, ...]:
        return tuple(span for slot in self.slots for span in slot.spans)

    @cached_property
    def start(self) -> int:
        return min(self.slots[0].spans)[0]

    def room(self, first: int, stop: int) -> Span:
        """The columns of some slots, fillers included."""
        return self.start + first * self.every, self.start + stop * self.every

    @cached_property
    def looks_out(self) -> bool:
        """Whether the same items may be written differently, as fields around them change."""
        return bool(self.spec.decimals_by or inherited(self.spec, needs))

    @property
    def is_fixed(self) -> bool:
        return not self.unused and not self.spec.counted_by

    @property
    def keeps_places(self) -> bool:
        """Unless the layout says which slots are unused, only those at the end are left out."""
        return bool(self.unused) and not self.spec.unused and not self.tag

    def is_used(self, slot: Leaf | Struct, text: str) -> bool:
        return not self.unused or bool(cell_of(slot.spans, text).strip(self.unused))

    def vacancy(self, filler: str) -> str:
        """What fills an unused slot: the format's filler, if the slot then reads as unused."""
        return filler if filler in (self.unused or filler) else " "


Member = Leaf | Repeat
Ids = tuple[tuple[Span, tuple[str, ...]], ...]
"""Columns, each with the texts of which it must hold one."""


@attrs.define(eq=False, repr=False, slots=False)
class RecordType(Holder):
    spec: model.Record
    length: int
    members: tuple[Member, ...]
    constants: tuple[Leaf, ...] = ()
    ids: Ids = ()
    joined: tuple["RecordType", ...] = ()
    """The lines that a joined record is made of."""
    mirrors: tuple[tuple[Leaf, Leaf], ...] = ()
    """A member, and its copy on another of those lines."""
    whole: "RecordType | None" = None
    """The joined record that this line is a part of."""
    next: "RecordType | None" = None
    """The type of line that may go on from this one."""
    head: "RecordType | None" = None
    """The type of line that starts its record, if this one cannot."""
    kin: tuple["RecordType", ...] = ()
    """The types that a line with this one's id may have, by its parent; itself first."""
    rest: Literal["padding", "keep", "error"] = "keep"
    """What lies beyond the place to which a line's last field has slid."""

    @cached_property
    def head_name(self) -> str:
        """The name of the joined record that it is, or is a line of."""
        return (self.whole or self.head or self).name

    def line_types(self) -> Iterator["RecordType"]:
        """Those of a record's lines, for as long as it may go on."""
        yield from self.parts
        while self.next and self.spec.continues:
            yield self.next

    @cached_property
    def name(self) -> str:
        return self.spec.record

    @cached_property
    def parts(self) -> tuple["RecordType", ...]:
        return self.joined or (self,)

    @cached_property
    def offsets(self) -> tuple[int, ...]:
        return tuple(sum(p.length for p in self.parts[:i]) for i in range(len(self.parts)))

    @cached_property
    def segments(self) -> tuple[Repeat, ...]:
        return tuple(m for m in self.members if isinstance(m, Repeat) and m.tag)

    @cached_property
    def moves(self) -> bool:
        """Whether a field's columns depend on the line."""
        return bool(self.sliding or self.segments)

    @cached_property
    def sizes(self) -> dict[Leaf, int]:
        """The fields that state a line's length, each with the columns that it does not count."""
        return {self.leaf(size.field): size.plus or 0 for size in self.spec.sized_by}

    @cached_property
    def varies(self) -> bool:
        """Whether its lines differ in length. `length` is then that of a full one."""
        return bool(self.spec.sized_by) or (self.moves and self.rest != "padding")

    @cached_property
    def borrowers(self) -> tuple[Leaf, ...]:
        """The fields that share the sign column of another."""
        return tuple(m for m in self.members if isinstance(m, Leaf) and m.own_spans != m.spans)

    @cached_property
    def claimed(self) -> tuple[Span, ...]:
        """The columns that mean anything."""
        return *(span for span, _ in self.ids), *self.spans

    @cached_property
    def extent(self) -> int:
        return max((stop for _, stop in self.claimed), default=0)

    def blank(self, filler: str) -> str:
        """The text of a new record, before it has any value."""
        text = [filler] * self.length
        for part, offset in zip(self.parts, self.offsets, strict=True):
            for (start, stop), texts in part.ids:
                text[start + offset : stop + offset] = texts[0]
        for constant in self.constants:
            text[slice(*constant.spans[0])] = constant.kind.write(None)
        return "".join(text)

    @cached_property
    def list(self) -> Repeat | None:
        """The repeat that goes on in following lines, as far as this line holds it."""
        rule = (self.head or self).spec.continues
        member = self.by_name.get(rule.list) if rule else None
        return member if isinstance(member, Repeat) else None

    @cached_property
    def derived(self) -> tuple[str, ...]:
        """The fields that rules derive from other records."""
        stated = (
            m.name for m in self.members if m.spec.terms or m.spec.equals or m.spec.check_digit
        )
        return tuple(name for name in stated if name not in self.counters)

    @cached_property
    def holds(self) -> dict[str, Member]:
        """The attributes of its class: the members, and a list that following lines hold."""
        later = self.next.list if self.next and self.spec.continues else None
        return self.by_name | ({later.name: later} if later else {})

    def locate(self, span: Span) -> tuple[int, Span]:
        """The line that a span lies on, from 0, and its columns there."""
        index = bisect.bisect_right(self.offsets, span[0]) - 1
        return index, (span[0] - self.offsets[index], span[1] - self.offsets[index])


class Scope(dict[str, Any]):
    """The values of a record or an item, and behind them those of what it stands in."""

    __slots__ = ("holder", "outer", "path")

    def __init__(self, holder: Holder, outer: "Scope | None" = None, path: str = "") -> None:
        self.holder, self.outer, self.path = holder, outer, path

    def __missing__(self, name: str) -> Any:
        return None if self.outer is None else self.outer[name]

    def having(self, values: Mapping[str, Any]) -> "Scope":
        self.update(values)
        return self

    def owner(self, name: str) -> "Scope":
        """The nearest that has a field of this name."""
        own = name in self.holder.by_name
        return self if own or self.outer is None else self.outer.owner(name)

    def path_of(self, name: str) -> str:
        return f"{self.path}.{name}" if self.path else name


def cell_of(spans: tuple[Span, ...], text: str) -> str:
    return "".join([text[start:stop] for start, stop in spans])


def merged(spans: Iterable[Span], breaks: Container[int] = ()) -> list[Span]:
    """Each span that starts within the one before it, or at its end, as one with that."""
    found: list[Span] = []
    for start, stop in spans:
        if found and found[-1][0] <= start <= found[-1][1] and start not in breaks:
            found[-1] = found[-1][0], max(stop, found[-1][1])
        else:
            found.append((start, stop))
    return found


def leaves(node: Leaf | Repeat | Struct, path: str = "") -> Iterator[tuple[str, Leaf]]:
    """Every value under a node, with its path."""
    if isinstance(node, Leaf):
        yield path or node.name, node
    elif isinstance(node, Repeat):
        for index, slot in enumerate(node.slots):
            yield from leaves(slot, f"{path or node.name}[{index}]")
    else:
        for member in node.members:
            yield from leaves(member, f"{path}.{member.name}")


def shift(node: Any, by: int) -> Any:
    """The same node, further to the right."""
    if isinstance(node, Leaf):
        spans = tuple((start + by, stop + by) for start, stop in node.spans)
        known = node.when, node.instead, node.initial, node.scales
        return Leaf(node.name, node.spec, node.kind, spans, *known)
    if isinstance(node, Repeat):
        return attrs.evolve(node, slots=tuple(shift(slot, by) for slot in node.slots))
    members, constants = ([shift(m, by) for m in own] for own in (node.members, node.constants))
    return Struct(node.name, node.spec, tuple(members), tuple(constants))


@functools.lru_cache(1024)
def is_copy(leaf: Leaf, copy: Leaf) -> bool:
    """Whether the same bytes in both mean the same key, sign apart."""
    plain = attrs.evolve(leaf.spec, at=copy.spec.at, sign=copy.spec.sign, doc=copy.spec.doc)
    return leaf.kind == copy.kind or (plain == copy.spec and len(leaf.spans) > len(copy.spans))


def mirrored(value: Any, leaf: Leaf, copy: Leaf) -> Any:
    """What the copy of a key holds: the value, less a sign that it has no column for."""
    if leaf.spec.sign and not copy.spec.sign and isinstance(value, int | float | Decimal):
        return value.copy_abs() if isinstance(value, Decimal) else abs(value)
    return value
