"""Lines whose length varies: where their fields lie, and where they end.

Such a line is spread out to the columns that it would have if all its slots were full. There it is
read and edited like any other, and then it is closed up again.
"""

import bisect
import functools
from typing import Any, NamedTuple

from fixrec.errors import quote
from fixrec.fields.build import Span
from fixrec.fields.charset import Charset
from fixrec.fields.kind import BLANKS, Invalid, plural
from fixrec.plan.types import Leaf, RecordType, Repeat, Scope, Struct


class Misfit(Invalid):
    """A line's counts, tags or stated length cannot be right."""

    def __init__(self, reason: str, path: str, span: Span, grave: bool = True) -> None:
        super().__init__(f"{path}: {reason}" if path else reason)
        self.parts = reason, path, span
        """Its columns are those of the line."""
        self.grave = grave
        """Whether it stops the record from being read."""


class Piece(NamedTuple):
    """A run of columns that moves as one."""

    start: int
    stop: int
    at: int
    """Where it starts in the line."""


class Placement:
    """The pieces of one line, in its order. It goes on past a fault, and notes the first."""

    def __init__(self, rtype: RecordType, text: str, closed: bool = True) -> None:
        """Unless the text is `closed`, it is spread out, and its segments are not looked for."""
        self.rtype, self.text, self._closed = rtype, text, closed
        self.fault: Misfit | None = None
        self.segments: list[Repeat] = []
        fixed = rtype.segments[0].start if rtype.segments else rtype.length
        self.pieces = [Piece(0, fixed, 0)]
        self.stated = self._stated() if closed else None
        self._slide(Scope(rtype))
        if closed and rtype.segments:
            self._find_segments()
        self.size = self._end()
        """The columns that its fields and fillers take."""
        if self.stated is not None:
            self._check_stated(self.stated)

    def _end(self) -> int:
        start, stop, at = self.pieces[-1]
        return at + stop - start

    def place(self, span: Span) -> Span:
        """Where some columns lie in the line."""
        start, stop = span
        pieces = sorted(self.pieces) if self.segments else self.pieces
        piece = pieces[bisect.bisect_right(pieces, start, key=lambda piece: piece.start) - 1]
        at = piece.at + min(start, piece.stop) - piece.start
        return at, at + stop - start

    def has(self, span: Span) -> bool:
        """Whether some columns take room in the line."""
        return any(piece.start <= span[0] < piece.stop for piece in self.pieces)

    def spread(self) -> str:
        parts, end = [], 0
        for start, stop, at in sorted(self.pieces):
            parts += [" " * (start - end), self.text[at : at + stop - start].ljust(stop - start)]
            end = stop
        return "".join(parts).ljust(self.rtype.length)

    def _note(self, reason: str, path: str, span: Span) -> None:
        self.fault = self.fault or Misfit(reason, path, span)

    def _read(self, leaf: Leaf, path: str) -> Any:
        spans = tuple(map(self.place, leaf.spans)) if self._closed else leaf.spans
        try:
            return leaf.kind.read("".join([self.text[a:b].ljust(b - a) for a, b in spans]))
        except Invalid as error:
            self._note(error.reason, path, spans[0])
            return None

    def _stated(self) -> int | None:
        """The first field that states a length decides, and any others must agree."""
        first = None
        for leaf, plus in self.rtype.sizes.items():
            stated = int(self._read(leaf, leaf.name) or 0) + plus
            if first is None:
                first = stated
            elif stated != first:
                self._note(f"{_makes(stated)}, not {first:,}", leaf.name, leaf.spans[0])
        return first

    def _check_stated(self, stated: int) -> None:
        if stated < (needed := self.size if self.rtype.moves else least(self.rtype)):
            leaf = next(iter(self.rtype.sizes))
            self._note(f"{_makes(stated)}, and {needed:,} are needed", leaf.name, leaf.spans[0])

    def _value(self, name: str, scope: Scope) -> Any:
        scope = scope.owner(name)
        if name not in scope:
            leaf = scope.holder.leaf(name)
            exists = self._exists(leaf, scope)
            scope[name] = self._read(leaf, scope.path_of(name)) if exists else None
        return scope[name]

    def _exists(self, member: Leaf | Repeat, scope: Scope) -> bool:
        test = member.when
        return not test or test.holds({name: self._value(name, scope) for name, _ in test.wanted})

    def _slide(self, scope: Scope) -> None:
        for repeat in scope.holder.sliding:
            if not self._exists(repeat, scope):
                continue
            count, first = self._count(repeat, scope), repeat.slots[0]
            if isinstance(first, Struct) and first.sliding:
                for index, slot in enumerate(repeat.slots[:count]):
                    assert isinstance(slot, Struct)
                    self._slide(Scope(slot, scope, f"{scope.path_of(repeat.name)}[{index}]"))
            if repeat.spec.slides and count < len(repeat.slots):
                gap, (start, stop, at) = repeat.room(count, len(repeat.slots)), self.pieces.pop()
                self.pieces += [Piece(start, gap[0], at), Piece(gap[1], stop, at + gap[0] - start)]

    def _count(self, repeat: Repeat, scope: Scope) -> int:
        if not (name := repeat.spec.counted_by):
            return len(repeat.slots)
        if 0 <= (count := int(self._value(name, scope) or 0)) <= len(repeat.slots):
            return count
        owner = scope.owner(name)
        span = self.place(owner.holder.leaf(name).spans[0])
        self._note(no_room(repeat, count), owner.path_of(name), span)
        return 0

    def _find_segments(self) -> None:
        text = self.text[: self.stated]
        while True:
            at = self._end()
            found = next((r for r in self.rtype.segments if text.startswith(r.tag, at)), None)
            if not found:
                return
            if (count := self.segments.count(found)) == len(found.slots):
                reason = f'there is room for {plural(count, "such segment")}; raise "occurs"'
                self._note(reason, found.name, (at, at + len(found.tag)))
                return
            self.segments.append(found)
            self.pieces.append(Piece(*found.room(count, count + 1), at))

    def mismatch(self) -> Misfit | None:
        """For a whole line: its fault, or how its length is not what it should be."""
        rtype, text, stated = self.rtype, self.text, self.stated
        if self.fault:
            return self.fault
        leaf = next(iter(rtype.sizes), None)
        if leaf and stated and text[stated:].strip(BLANKS):
            return Misfit(f"{_makes(stated)}, but more follows", leaf.name, leaf.spans[0])
        if rtype.moves and rtype.rest != "padding" and (rest := text[self.size :].rstrip(BLANKS)):
            span = self.size, self.size + len(rest)
            if tags := ", ".join(str(repeat.spec.tag) for repeat in rtype.segments):
                return Misfit(f"expected a segment ({tags}), found {quote(rest)}", "", span)
            reason = f"by its counts the record ends before {quote(rest)}"
            return Misfit(reason, "", span, grave=rtype.rest == "error")
        if leaf and stated and len(text) < stated:
            reason = f"{_makes(stated)}, but the line has {len(text):,}, so it may be cut off"
            return Misfit(reason, leaf.name, leaf.spans[0], grave=False)
        return None


def _makes(length: int) -> str:
    return f"it makes the record {plural(length, 'column')} long"


def no_room(repeat: Repeat, count: int) -> str:
    return f"counts {count} {repeat.name}, and there is room for {len(repeat.slots)}"


def binary_extent(rtype: RecordType) -> int:
    """The last column of a binary field. Where fields slide, it may be less."""
    spans = (span for leaf in rtype.leaves if leaf.spec.is_binary for span in leaf.spans)
    return max((stop for _, stop in spans), default=0)


@functools.lru_cache(1024)
def least(rtype: RecordType) -> int:
    """A line may stop short of its last fields, as if they were blank, unless they are binary."""
    spans = [*(s for leaf in rtype.sizes for s in leaf.spans), *(span for span, _ in rtype.ids)]
    return max(binary_extent(rtype), *(stop for _, stop in spans))


def size_of(rtype: RecordType, line: bytes, charset: Charset) -> int:
    """The bytes of the record that starts `line`, which may go on past it. Raises `Invalid`."""
    if not rtype.varies and not charset.characters:
        return rtype.length
    text, size = charset.view(line), rtype.length
    if rtype.varies:
        found = Placement(rtype, text)
        if found.fault:
            raise found.fault
        size = found.size if found.stated is None else found.stated
    return len(charset.unview(text[:size])) + max(size - len(text), 0)


def segments_in(repeat: Repeat, text: str) -> int:
    """How many slots of a segment are used, in a line that is spread out."""
    starts = enumerate(range(*repeat.room(0, len(repeat.slots)), repeat.every))
    return next((n for n, at in starts if not text.startswith(repeat.tag, at)), len(repeat.slots))
