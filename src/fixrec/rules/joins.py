"""Records of several lines: `joins`, `continues` and `sequence`.

Whether a line goes on with a record depends only on the line before it, so chunks can be cut
anywhere between records. A fault never costs a line that is good in itself: where lines cannot be
joined, each is a record of its own type.
"""

import contextlib
import itertools
import operator
from collections.abc import Callable, Iterator, Sequence
from typing import Any

from fixrec.codecs.codec import GIVES_UP, Codec, Decode
from fixrec.codecs.decode import Decoder, Misread, gap_in, peek, text_of
from fixrec.codecs.encode import Values, as_decided, counts_of, is_same, items_of
from fixrec.errors import ReadError
from fixrec.fields.kind import BLANKS, Invalid
from fixrec.limits import beyond
from fixrec.plan.plan import Plan
from fixrec.plan.types import Leaf, RecordType, Repeat, cell_of, is_copy
from fixrec.records.base import Origin, attach, values_of
from fixrec.rules.listing import Listing, ReadRun
from fixrec.rules.rule import EXCERPT, Fault, Weight

_Flaw = tuple[int, Misread, Weight]
"""A fault on one of a record's lines, from 0."""


class Joins:
    def __init__(self, plan: Plan) -> None:
        self.plan = plan
        self.codec = plan.once(Codec)
        self._keys = {t: key for t in plan.lines if (key := self._key_bytes(t))}
        self._decoders: dict[RecordType, Decode] = {}

    def _key_bytes(self, rtype: RecordType) -> Callable[[bytes], Any] | None:
        """A line's key, if equal bytes are all that it takes to go on with a record."""
        later = rtype.next
        head = later and later.head
        if not (later and head and (rule := head.spec.continues) and rule.same):
            return None
        alike = all(head.leaf(name).kind == later.leaf(name).kind for name in rule.same)
        if not alike or self.plan.charset.characters:
            return None
        return operator.itemgetter(*(slice(*s) for n in rule.same for s in rtype.leaf(n).spans))

    def continues(
        self, before: RecordType | None, first: bytes, rtype: RecordType | None, second: bytes
    ) -> bool:
        """Whether a line goes on with the record of the line before it.

        The next part of a joined record always does; its keys are checked on decoding.
        """
        if before is None or rtype is None or rtype is not before.next:
            return False
        if not (rule := (rtype.head or rtype).spec.continues):
            return True
        if before in self._keys and self._keys[before](first) == self._keys[rtype](second):
            return True
        charset, names = self.plan.charset, list(rule.same)
        one, two = text_of(before, [first], charset), text_of(rtype, [second], charset)
        if not rtype.head and (repeat := rtype.list):
            if not _is_full(rtype, repeat, Decoder(one, self.plan.classes)):
                return False
            names += [name for name, _ in repeat.when.wanted] if repeat.when else []
        return all(peek(before.leaf(name), one) == peek(rtype.leaf(name), two) for name in names)

    def may_continue(self, first: bytes, second: bytes) -> bool:
        """Whatever their parents make of two lines."""
        before, rtype = self.plan.dispatch.many((first, second))
        pairs = itertools.product(before.kin, rtype.kin) if before and rtype else ()
        return any(self.continues(one, first, other, second) for one, other in pairs)

    def runs(self, listing: Listing, origin: Origin, passed: set[RecordType]) -> Iterator[ReadRun]:
        """A chunk's records. Those of a type that is `passed` are left unread."""
        bounds, plain = self._bounds(listing), None
        for rtype, own in _by_type(listing.types, bounds):
            whole = (rtype and listing.join and not rtype.head and rtype.whole) or rtype
            if not whole or rtype in passed:
                yield from _unread(listing, whole, own)
                continue
            if plain is None:
                plain = not listing.suspects and _are_small(listing, bounds)
            if plain and not (listing.join and whole.head):
                yield from self._quickly(listing, whole, own, origin)
            else:
                for start, stop in itertools.pairwise(own):
                    yield from self._carefully(listing, start, stop, origin)

    def _bounds(self, listing: Listing) -> Sequence[int]:
        """The first line of each record, and then the number of lines."""
        types, lines = listing.types, listing.lines
        parts = list(types[0].whole.parts) if types and types[0] and types[0].whole else []
        if listing.join and parts and types == parts * (len(types) // len(parts)):
            return range(0, len(lines) + 1, len(parts))
        if not listing.join or not any(rtype and rtype.next for rtype in set(types)):
            return range(len(lines) + 1)
        ends = zip(types, types[1:], self._same_keys(types, lines), strict=False)
        starts = [
            index
            for index, (before, rtype, same) in enumerate(ends, 1)
            if not (before and rtype and before.next is rtype)
            or not (
                same or rtype.whole or self.continues(before, lines[index - 1], rtype, lines[index])
            )
        ]
        return [0, *starts, len(lines)]

    def _same_keys(self, types: list[RecordType | None], lines: Sequence[bytes]) -> Iterator[bool]:
        """For each line but the last: whether it surely has the key of the next."""
        if not self._keys:
            return itertools.repeat(False)
        getters = {t: self._keys.get(t, _no_key) if t else _no_key for t in set(types)}
        keys = list(map(operator.call, map(getters.__getitem__, types), lines))
        return map(operator.eq, keys, keys[1:])

    def _quickly(
        self, listing: Listing, rtype: RecordType, bounds: Sequence[int], origin: Origin
    ) -> Iterator[ReadRun]:
        """Go on for as long as generated decoders take each record."""
        if rtype not in self._decoders:
            self._decoders[rtype] = self._decoder(rtype)
        decode = self._decoders[rtype] if listing.join else self.codec.decoder(rtype)
        lines = _cut(listing.lines, bounds)
        done = 0
        while done < len(bounds) - 1:
            records: list[Any] = []
            with contextlib.suppress(*GIVES_UP):
                records.extend(map(decode, lines, itertools.repeat(origin)))
            if records:
                own = bounds[done : (done := done + len(records)) + 1]
                yield ReadRun(listing, rtype, own, records)
            if done < len(bounds) - 1:
                yield from self._carefully(listing, bounds[done], bounds[done + 1], origin)
                done += 1

    def _decoder(self, rtype: RecordType) -> Decode:
        first, size = self.codec.decoder(rtype), len(rtype.parts)
        if not rtype.spec.continues and not rtype.counters:
            return first
        later = self.codec.decoder(rtype.next or rtype)
        counts = any(rtype.leaf(name).spec.terms for name in rtype.counters)

        def decode(lines: tuple[bytes, ...], origin: Origin | None) -> Any:
            record = first(lines[:size], origin)
            if len(lines) == size and not (counts and any(_miscounts(rtype, [record]))):
                return record
            records = [record, *[later((line,), origin) for line in lines[size:]]]
            if any(self._flaws(rtype, records, lines, range(len(lines)))):
                raise Invalid("a flaw")
            return _united(rtype, records, lines)

        return decode

    def _carefully(self, listing: Listing, start: int, stop: int, origin: Origin) -> list[ReadRun]:
        """One record with every check; or as much of it as is good, with all its faults first."""
        rtype, numbers = listing.rtype(start), listing.numbers[start:stop]
        if listing.join and rtype.next:
            _check_size(listing, start, stop)
        runs = [listing.decode(listing.rtype(i), i, origin) for i in range(start, stop)]
        faults = [fault for run in runs for fault in run.faults]
        if not listing.join:
            return runs
        if rtype.head:
            before = f"line {numbers[0] - 1} is not its" if numbers[0] > 1 else "it lacks its"
            faults.insert(0, Fault(listing.error(start, f"{before} {rtype.head.name}; " + EXCERPT)))
        elif not rtype.whole:
            runs = self._list(listing, runs, faults)
        elif len(runs) < len(rtype.whole.parts):
            lacking = rtype.whole.parts[len(runs)].name
            reason = f"no {lacking} follows it, so the file may be cut off; " + EXCERPT
            faults.append(Fault(listing.error(stop - 1, reason)))
        elif (whole := listing.decode(rtype.whole, start, origin)).records[0]:
            runs = self._list(listing, [whole], faults := whole.faults)
        else:
            error: Any = whole.faults[0].error
            if error.field in rtype.whole.spec.same and all(run.records[0] for run in runs):
                error.reason = f"does not match line {numbers[0]}: " + error.reason + "; " + EXCERPT
            others = (run for run in runs if listing.numbers[run.bounds[0]] != error.line)
            faults = whole.faults + [fault for run in others for fault in run.faults]
        for run in runs:
            run.faults, faults = faults, []
        return runs

    def _list(self, listing: Listing, runs: list[ReadRun], faults: list[Fault]) -> list[ReadRun]:
        """A record, and the lines that its repeat goes on in, up to the first bad one."""
        rtype, start, stop = runs[0].rtype, runs[0].bounds[0], runs[-1].bounds[1]
        good = list(itertools.takewhile(bool, (run.records[0] for run in runs)))
        if not (rtype and good):
            return runs
        lines = listing.lines[start:stop]
        for place, flaw, weight in self._flaws(rtype, good, lines, listing.numbers[start:stop]):
            is_count = flaw.path in rtype.counters
            if not is_count or len(good) == len(runs):
                error = listing.misread(start + place, listing.rtype(start + place), flaw)
                faults.append(Fault(error, weight))
            if not is_count and weight is Weight.ERROR:
                good = good[:place]
                break
        stop = runs[len(good) - 1].bounds[1]
        record = _united(rtype, good, lines[: stop - start])
        return [ReadRun(listing, rtype, (start, stop), [record]), *runs[len(good) :]]

    def _flaws(
        self, rtype: RecordType, records: list[Any], lines: Sequence[bytes], numbers: Sequence[int]
    ) -> Iterator[_Flaw]:
        """What is wrong between the lines of a record, each of which is good in itself."""
        later, repeat = rtype.next, rtype.next and rtype.next.list
        for member in later.members if later and len(records) > 1 else ():
            name, span = member.name, member.spans[0]
            if member.spec.sequence:
                for place, found in enumerate(map(operator.attrgetter(name), records[1:]), 1):
                    if found != place:
                        reason = f"expected number {place} after line {numbers[place - 1]}"
                        reason = f"{reason}, found {found}; " + EXCERPT
                        yield place, Misread(reason, name, span), Weight.ERROR
            elif later is rtype and member is not repeat and name not in rtype.counters:
                wanted = getattr(records[0], name)
                for place, found in enumerate(map(operator.attrgetter(name), records)):
                    text = self.plan.charset.view(lines[place])
                    if found != wanted and cell_of(member.spans, text).strip(BLANKS):
                        shown = found if isinstance(member, Leaf) else "what is"
                        reason = f"{shown} here contradicts line {numbers[0]}, whose {wanted} is"
                        yield place, Misread(f"{reason} used", name, span), Weight.DOUBT
        if repeat and repeat.keeps_places:
            for place, record in enumerate(records[1:-1], 1):
                if len(getattr(record, repeat.name)) < len(repeat.slots):
                    yield place, gap_in(repeat, repeat.slots[-1].spans[0]), Weight.ONCE
        yield from _miscounts(rtype, records)

    def encode(self, rtype: RecordType, values: Values, was: Any) -> tuple[bytes, ...]:
        """The lines of a record with these values, given what `decode` made of its old lines."""
        if not (rtype.spec.continues and (later := rtype.next) and (repeat := later.list)):
            return self.codec.encode(rtype, values, was)
        values, name, old = (
            as_decided(rtype, values, was),
            repeat.name,
            tuple(was._lines if was else ()),
        )
        if was and later is not rtype and not rtype.counters:  # noqa: SIM102
            if all(is_same(values[n], getattr(was, n)) for n in (name, *rtype.spec.continues.same)):
                return self.codec.paint(rtype, values, was, rtype) + old[1:]
        decoded = [self.codec.decode(later if i else rtype, (x,)) for i, x in enumerate(old)]
        olds = list(map(values_of, decoded))
        items = items_of(rtype, name, values[name])
        sizes = [len(was[name]) for was in olds]
        if resized := not olds or sum(sizes) != len(items):
            slots = len(repeat.slots)
            sizes = [min(slots, len(items) - start) for start in range(0, len(items), slots)]
            sizes = (sizes or [0]) if later is rtype else [0, *sizes]
        lines: list[bytes] = []
        start = 0
        for index, size in enumerate(sizes):
            line, was = later if index else rtype, olds[index] if index < len(olds) else None
            own = values | {name: items[start : (start := start + size)]}
            own |= {m.name: index for m in line.members if m.spec.sequence}
            if index and was:  # where this line differed from the first, it still does
                kept = (key for key in was if key != name and key in olds[0])
                own |= {key: was[key] for key in kept if is_same(values[key], olds[0][key])}
            for member in line.members if index else ():
                if member.when and member is not line.list and not member.when.holds(own):
                    own[member.name] = () if isinstance(member, Repeat) else None
            own |= counts_of(line, own, None if resized else was, {name: len(items)})
            lines += self.codec.paint(line, own, decoded[index] if was else None, rtype)
        return tuple(lines)

    def decode(self, rtype: RecordType, lines: Sequence[bytes]) -> Any:
        """The record of lines that `encode` gave."""
        lines, size = tuple(lines), len(rtype.parts)
        if len(lines) == size:
            return self.codec.decode(rtype, lines)
        rest = [self.codec.decode(rtype.next or rtype, (line,)) for line in lines[size:]]
        return _united(rtype, [self.codec.decode(rtype, lines[:size]), *rest], lines)

    def bulk(self, rtype: RecordType, places: list[Any], head: Any, tail: Any) -> bool:
        """Whether all lines of a type of record join without a flaw.

        `places` has NumPy's indices of each of its types of line. `head` has the columns of the
        records, and `tail` those of the lines that follow them.
        """
        first, *others = places
        if not (rule := rtype.spec.continues) or not tail:
            steps = enumerate(others if rtype.joined else (), 1)
            return all(len(own) == len(first) and (own == first + n).all() for n, own in steps)
        lines, later = others[0], rtype.next or rtype
        owner = first.searchsorted(lines) - 1
        numbers = lines - first[owner]
        followed = lines[1:] - lines[:-1] == 1
        if numbers[0] != 1 or not (followed | (numbers[1:] == 1)).all():
            return False
        for own, copy in ((rtype.leaf(name), later.leaf(name)) for name in rule.same):
            keys, copies = head.cells([own.spans]).take(owner, axis=1), tail.cells([copy.spans])
            if not is_copy(own, copy) or keys.shape != copies.shape or (keys != copies).any():
                return False
        if later.list and later.list.keeps_places:
            sizes = tail.found[rule.list].value_lengths().to_numpy()
            if (sizes[:-1][followed] < len(later.list.slots)).any():
                return False
        counted = (tail.found[m.name].fill_null(0) for m in later.members if m.spec.sequence)
        return all((found.to_numpy(zero_copy_only=False) == numbers).all() for found in counted)


def _by_type(
    types: list[RecordType | None], bounds: Sequence[int]
) -> Iterator[tuple[RecordType | None, Sequence[int]]]:
    """The bounds of each run of records that start with one type of line."""
    if isinstance(bounds, range) and bounds.step > 1:
        yield types[0], bounds
        return
    done = 0
    for rtype, same in itertools.groupby(map(types.__getitem__, bounds[:-1])):
        yield rtype, bounds[done : (done := done + len(list(same))) + 1]


def _are_small(listing: Listing, bounds: Sequence[int]) -> bool:
    """Whether no record can pass the limits on a joined one."""
    sizes = [bounds.step] if isinstance(bounds, range) else map(operator.sub, bounds[1:], bounds)
    limits = listing.limits
    return max(sizes) <= limits.joined_lines and listing.size <= limits.joined_bytes


def _no_key(line: bytes) -> object:
    return object()


def _cut(lines: tuple[bytes, ...], bounds: Sequence[int]) -> Iterator[tuple[bytes, ...]]:
    if isinstance(bounds, range):
        return zip(*[iter(lines[bounds[0] : bounds[-1]])] * bounds.step, strict=True)
    return map(lines.__getitem__, map(slice, bounds, bounds[1:]))


def _unread(listing: Listing, rtype: RecordType | None, bounds: Sequence[int]) -> Iterator[ReadRun]:
    size = len(rtype.parts) if rtype else 1
    whole = not rtype or rtype.spec.continues or bounds[-1] - bounds[0] == size * (len(bounds) - 1)
    if whole and not listing.suspects:
        yield ReadRun(listing, rtype, bounds, [None] * (len(bounds) - 1))
        return
    for index in range(bounds[0], bounds[-1]):
        faults = [Fault(error)] if (error := listing.suspect(index)) else []
        yield ReadRun(listing, listing.types[index], (index, index + 1), [None], faults)


def _united(rtype: RecordType, records: list[Any], lines: tuple[bytes, ...]) -> Any:
    if (rule := rtype.spec.continues) and len(records) > 1:
        attach(records[0], rule.list, map(operator.attrgetter(rule.list), records), lines)
    return records[0]


def _miscounts(rtype: RecordType, records: list[Any]) -> Iterator[_Flaw]:
    """A count may be that of its own line's items, or of all the record's."""
    for name, counted in rtype.counters.items():
        for count in rtype.leaf(name).spec.terms:
            sizes = [len(getattr(record, counted)) for record in records]
            owns = sizes if rtype.next is rtype else [sum(sizes)]
            for place, (record, own) in enumerate(zip(records, owns, strict=False)):
                if (stated := getattr(record, name)) not in (None, own, sum(sizes)):
                    first, span = rtype.locate(rtype.leaf(name).spans[0])
                    flaw = Misread(f"counts {stated} {counted}; there are {sum(sizes)}", name, span)
                    yield first + place, flaw, Weight.DOUBT if count.lenient else Weight.ERROR


def _check_size(listing: Listing, start: int, stop: int) -> None:
    pieces = itertools.chain(listing.lines[start:stop], (listing.gaps or ())[start:stop])
    for unit, amount in (("lines", stop - start), ("bytes", sum(map(len, pieces)))):
        if amount > getattr(listing.limits, name := f"joined_{unit}"):
            reason = beyond(listing.limits, name, f"the record goes on for over {{}} {unit}")
            raise ReadError(reason, line=listing.numbers[start])


def _is_full(rtype: RecordType, repeat: Repeat, decoder: Decoder) -> bool:
    deciders = {leaf.name: peek(leaf, decoder.text) for leaf in rtype.deciders}
    if repeat.when and not repeat.when.holds(deciders):
        return False
    if counter := repeat.spec.counted_by:
        return bool(peek(rtype.leaf(counter), decoder.text) == len(repeat.slots))
    return len(decoder.used(repeat)) == len(repeat.slots)
