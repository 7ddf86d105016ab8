"""Faults of a layout that show only when its parts are seen together."""

import itertools
from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple, TypeVar

import attrs

from fixrec.errors import nearest, quote
from fixrec.fields.build import Span, value_type
from fixrec.layout import model
from fixrec.layout.nodes import fail
from fixrec.limits import Limits, beyond
from fixrec.plan.lines import plain_leaf, reach
from fixrec.plan.links import type_named
from fixrec.plan.needs import counters_of
from fixrec.plan.types import Condition, Ids, Leaf, Member, RecordType, Repeat, Scope, Struct

_Spanned = TypeVar("_Spanned", bound=tuple[Any, ...])


def check_size(layout: model.Layout, limits: Limits) -> None:
    """Before anything is multiplied out."""
    if not layout.records:
        fail(layout.where, 'a layout needs "records"')
    values = 0
    for record in layout.records:
        for field in record.fields.values():
            if (values := values + _count(field)) > limits.layout_values:
                fail(field.where, beyond(limits, "layout_values", "the layout has over {} values"))
        lengths = [record.length or layout.length or 0, *(match.at for match in record.id)]
        if max(lengths) > limits.line_bytes:
            fail(record.where, beyond(limits, "line_bytes", "the record is over {} bytes"))


def _count(field: model.Field) -> int:
    return (field.occurs or 1) * max(sum(map(_count, (field.fields or {}).values())), 1)


def check_types(layout: model.Layout, rtypes: dict[str, RecordType], limits: Limits) -> None:
    lines = [rtype for rtype in rtypes.values() if not rtype.joined]
    for rtype in lines:
        if rtype.length > limits.line_bytes:
            fail(rtype.spec.where, beyond(limits, "line_bytes", "the record is over {} bytes"))
        _check_columns(rtype)
        _check_segments(rtype)
        _check_sliding(Scope(rtype))
    for rtype in rtypes.values():
        _check_rules(rtype)
    for first, second in itertools.combinations((t for t in lines if not t.spec.place_), 2):
        if set(first.ids) == set(second.ids) and (first.spec.under or second.spec.under):
            continue
        if specificity(first.ids) == specificity(second.ids) and _could_both_match(first, second):
            reason = f"{second.name} and {first.name} ({first.spec.where}) cannot be told apart"
            fail(second.spec.where, f'{reason}; give one another "id", or a second condition')
    if layout.dated_by:
        name, _, field = layout.dated_by.partition(".")
        where = layout.place("dated_by")
        plain_leaf(field, type_named(name, rtypes, where).by_name, where)


class _Claim(NamedTuple):
    span: Span
    path: str
    leaf: Leaf
    tests: tuple[Condition, ...]
    """Its own condition and those of the groups around it, with fields named by path."""

    def __str__(self) -> str:
        return f"{self.path} ({columns(self.span)})"


def columns(span: Span) -> str:
    return f"column {span[1]}" if span[1] - span[0] == 1 else f"columns {span[0] + 1}-{span[1]}"


def _claims(scope: Scope, outer: tuple[Condition, ...]) -> Iterator[_Claim]:
    for member in scope.holder.placed:
        path, tests = scope.path_of(member.name), outer
        if test := member.when:
            wanted = tuple((scope.owner(n).path_of(n), choices) for n, choices in test.wanted)
            tests += (attrs.evolve(test, wanted=wanted),)
        for index, slot in enumerate(member.slots if isinstance(member, Repeat) else [member]):
            own = path if slot is member else f"{path}[{index}]"
            if isinstance(slot, Struct):
                yield from _claims(Scope(slot, scope, own), tests)
            else:
                yield from (_Claim(span, own, slot, tests) for span in slot.own_spans)


def _check_columns(rtype: RecordType) -> None:
    claims = sorted(_claims(Scope(rtype), ()), key=lambda claim: claim.span)
    for other, claim in _overlaps(claims):
        if not any(are_exclusive(a, b) for a in claim.tests for b in other.tests):
            fail(claim.leaf.spec.where, f"{claim} overlaps {other}")
    for claim in claims:
        if claim.span[1] > rtype.length:
            fail(claim.leaf.spec.where, f"{claim} ends past the record's length, {rtype.length}")
        if rtype.ids:
            span, texts = rtype.ids[0]
            crosses = claim.span[0] < span[1] and span[0] < claim.span[1]
            if crosses and claim.span != span and len(texts) == 1:
                fail(claim.leaf.spec.where, f"{claim} overlaps the record's id ({columns(span)})")
    if rtype.extent > rtype.length:
        fail(rtype.spec.where, f"the id ends past the record's length, {rtype.length}")


def _check_segments(rtype: RecordType) -> None:
    for first, second in itertools.permutations(rtype.segments, 2):
        if second.tag.startswith(first.tag):
            fail(second.spec.where, f"the tag of {second.name} starts with that of {first.name}")
    end = rtype.segments[0].start if rtype.segments else rtype.length
    for member in rtype.placed:
        if not member.spec.tag and reach(member) > end:
            fail(member.spec.where, f"{member.name} ends past the record's length, {end}")
    if rtype.moves:
        first_move = min(repeat.start for repeat in (*rtype.sliding, *rtype.segments))
        spans = [*(span for span, _ in rtype.ids), *(s for x in rtype.sizes for s in x.spans)]
        if any(stop > first_move for _, stop in spans):
            fail(rtype.spec.where, "a record's id and its length must stand before all that moves")


def _check_sliding(scope: Scope) -> None:
    """A line is read from left to right, and what slides takes all its columns with it."""
    holder = scope.holder
    rooms: dict[Member, Span] = {r: r.room(0, len(r.slots)) for r in holder.sliding}
    members = holder.placed if rooms else ()
    taken = [(s, m) for m in members for s in ([rooms[m]] if m in rooms else m.spans)]
    for (_, first), (_, second) in _overlaps(taken):
        for own, other in ((first, second), (second, first)):
            if own in rooms and not are_exclusive(own.when, other.when):
                fail(other.spec.where, f"{other.name} lies among the slots of {own.name}")
    for repeat in holder.sliding:
        for leaf, owner in _deciders(repeat, scope):
            conditions = [own for own, _ in _deciders(leaf, owner)]
            if any(own.when for own in conditions):
                fail(
                    repeat.spec.where, f"{leaf.name} depends on a variant, so nothing slides by it"
                )
            if late := [own.name for own in (leaf, *conditions) if reach(own) > repeat.start]:
                fail(repeat.spec.where, f"{late[0]} must stand before {repeat.name}, which slides")
        if isinstance(item := repeat.slots[0], Struct):
            _check_sliding(Scope(item, scope))


def _deciders(member: Member, scope: Scope) -> Iterator[tuple[Leaf, Scope]]:
    tested = (name for name, _ in member.when.wanted) if member.when else ()
    for name in filter(None, (member.spec.counted_by, *tested)):
        yield scope.owner(name).holder.leaf(name), scope.owner(name)


def _overlaps(claims: Iterable[_Spanned]) -> Iterator[tuple[_Spanned, _Spanned]]:
    """The pairs whose spans, which are their first parts, share a column. The left is first."""
    active: list[_Spanned] = []
    for claim in sorted(claims, key=lambda claim: claim[0]):
        active = [other for other in active if other[0][1] > claim[0][0]]
        yield from ((other, claim) for other in active)
        active.append(claim)


def are_exclusive(first: Condition | None, second: Condition | None) -> bool:
    if not first or not second or (first.negated and second.negated):
        return False
    when, other = (second, first) if first.negated else (first, second)
    wanted = {name: set(choices) for name, choices in when.wanted}
    if other.negated:
        return all(name in wanted and wanted[name] <= set(rest) for name, rest in other.wanted)
    return any(name in wanted and wanted[name].isdisjoint(rest) for name, rest in other.wanted)


def _check_rules(rtype: RecordType) -> None:
    if repeat := rtype.list:
        for member in rtype.members:
            if member is not repeat and repeat.spec.counted_by in counters_of(member.spec):
                reason = f"{repeat.spec.counted_by} counts {repeat.name} too, which continues"
                fail(member.spec.place("counted_by"), reason)
    for name in rtype.spec.key:
        if name not in rtype.by_name:
            hint = nearest(name, rtype.by_name)
            fail(rtype.spec.place("key"), f"there is no field {quote(name)}{hint}")
    for member in rtype.members:
        spec = member.spec
        if spec.sequence and (not rtype.head or rtype.whole):
            fail(spec.where, '"sequence" numbers the lines that "continues" names as its "record"')
        whole = spec.count or spec.sequence
        if whole and isinstance(member, Leaf) and value_type(member.kind) is not int:
            fail(spec.where, f"{member.name} counts, so it must be a whole number")
        if spec.count and member.name in rtype.counters:
            counted = rtype.holds[rtype.counters[member.name]]
            bare = model.Total(of=(counted.name,), lenient=spec.terms[0].lenient)
            if isinstance(counted, Leaf) or spec.count != bare or spec.sum:
                fail(spec.where, 'a count within a record takes one repeat, and "lenient" at most')


def specificity(ids: Ids) -> int:
    return len({column for (start, stop), _ in ids for column in range(start, stop)})


def _could_both_match(first: RecordType, second: RecordType) -> bool:
    for (one, texts), (two, others) in itertools.product(first.ids, second.ids):
        start, stop = max(one[0], two[0]), min(one[1], two[1])
        if start < stop:
            shared = {text[start - one[0] : stop - one[0]] for text in texts}
            if shared.isdisjoint(text[start - two[0] : stop - two[0]] for text in others):
                return False
    return True
