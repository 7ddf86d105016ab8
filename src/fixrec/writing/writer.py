"""Records to bytes. A record that nobody touched is written as the lines it was read from."""

import codecs
import itertools
import operator
from collections.abc import Iterator
from typing import Any

from fixrec.compiler.decode import Misread
from fixrec.compiler.encode import encode
from fixrec.compiler.format import Format
from fixrec.compiler.records import Origin, Record, Unparsed, values_of
from fixrec.compiler.rows import Row
from fixrec.compiler.totals import Ledger, Standing
from fixrec.document import mismatch
from fixrec.errors import WriteError
from fixrec.fields.charset import Charset
from fixrec.fields.kind import Invalid
from fixrec.framing.frame import Frame

_BATCH = 256
_origin_of = operator.attrgetter("_origin")
_lines_of = operator.attrgetter("_lines")


class Writer:
    def __init__(self, format: Format, frame: Frame) -> None:
        self.format = format
        self.frame = frame
        self.plan = format._plan_for(frame.charset)
        self.ledger = Ledger(self.plan.rules)
        self._rows = {self.plan.classes[name]: row for name, row in self.plan.rows.items()}
        self._length = self.plan.shape.length if self.plan.shape.binary or not frame.newline else 0
        self._plain: Origin | None = None
        """The origin that the untouched, ordinary records of this file share."""
        self._gap: bytes | None = None
        """What follows the last line, if another comes."""

    def serialize(self, records: Iterator[Any]) -> Iterator[bytes]:
        frame, count = self.frame, 0
        yield frame.mark
        pieces = iter(lambda: list(itertools.islice(records, _BATCH)), [])
        transcode = _transcoder(frame)
        yield transcode(frame.lead)
        for batch in pieces:
            yield transcode(self._untouched(batch) or self._each(batch, count))
            count += len(batch)
        if self._gap is not None:
            yield transcode(frame.newline if frame.tail is None else frame.tail)

    def _untouched(self, batch: list[Any]) -> bytes | None:
        newline = self.frame.newline
        if self.ledger.rules or not self._plain or self._gap != newline:
            return None
        try:
            if operator.countOf(map(_origin_of, batch), self._plain) < len(batch):
                return None
        except AttributeError:
            return None
        return newline.join(itertools.chain((b"",), *map(_lines_of, batch)))

    def _each(self, batch: list[Any], before: int) -> bytes:
        pieces: list[bytes] = []
        newline = self.frame.newline
        for number, record in enumerate(batch, before + 1):
            try:
                lines = self._lines(record)
            except WriteError as error:
                raise WriteError(f"record {number:,}, {error.args[0]}") from None
            if self._gap is not None:
                glued = not self._gap and len(lines[0]) == self.plan.shape.length
                pieces.append(b"" if glued else self._gap or newline)
            origin = record._origin
            if origin and origin.gaps and origin.frame == self.frame:
                inner = itertools.chain(origin.gaps[:-1], itertools.repeat(newline))
                pieces += itertools.chain(*zip(lines[:-1], inner, strict=False), lines[-1:])
                self._gap = origin.gaps[-1]
            else:
                pieces.append(newline.join(lines))
                self._gap = newline
        return b"".join(pieces)

    def _lines(self, record: Any) -> tuple[bytes, ...]:
        if (row := self._rows.get(type(record))) is None:
            return (self._unparsed(record),)
        origin: Origin | None = record._origin
        lines: tuple[bytes, ...] = record._lines
        if origin is not self._plain or not origin:
            lines = self._renew(row, record)
        return self._book(row, record, lines) if self.ledger.rules else lines

    def _renew(self, row: Row, record: Record) -> tuple[bytes, ...]:
        origin, lines = record._origin, record._lines
        if origin and not origin.edited and origin.frame == self.frame:
            if not origin.gaps and not origin.totals:
                self._plain = origin
            return lines
        if origin and origin.frame.charset is not self.frame.charset:
            lines = self._carry_over(lines, origin.frame.charset)
        if not origin or origin.edited or lines is not record._lines:
            values = values_of(record)
            for rule in self.plan.rules.get(row.name, ()) if not lines else ():
                values[rule.leaf.name] = 0  # `_book` derives it
            if lines and row.name in self.plan.rules:
                was = self.plan.decode(row, lines)
                values |= {
                    r.leaf.name: getattr(was, r.leaf.name) for r in self.plan.rules[row.name]
                }
            try:
                lines = encode(self.plan, row, values, lines)
            except Misread as fault:
                raise WriteError(
                    f"{row.name}.{fault.path}: its old line is bad: {fault.reason}"
                ) from None
        return tuple(map(self._fit, lines)) if self._length else lines

    def _carry_over(self, lines: tuple[bytes, ...], old: Charset) -> tuple[bytes, ...]:
        """Lines from a file in another encoding; none if their columns would move."""
        new = self.frame.charset
        try:
            carried = tuple(line.decode(old.encoding).encode(new.encoding) for line in lines)
        except UnicodeError:
            return ()
        aligned = [len(old.view(x)) for x in lines] == [len(new.view(x)) for x in carried]
        return carried if aligned and not self.plan.shape.binary else ()

    def _fit(self, line: bytes) -> bytes:
        """Without line ends, only its length tells where a record stops."""
        text, length = self.frame.charset.view(line), self._length or 0
        if text[length:].strip(" \0"):
            raise WriteError(f"a line runs past column {length}, in a file without line ends")
        return self.frame.charset.unview(text[:length].ljust(length))

    def _unparsed(self, record: Any) -> bytes:
        if not isinstance(record, Unparsed):
            if isinstance(record, Record):
                raise WriteError(mismatch(type(record), record._format, self.format))
            raise WriteError(f"expected a record, found {type(record).__name__}")
        line, origin, charset = record.raw, record._origin, self.frame.charset
        if not origin or origin.edited or origin.frame != self.frame:
            if not isinstance(line, bytes) or not line:
                raise WriteError("Unparsed.raw: expected the bytes of a line")
            if origin and origin.frame.charset is not charset:
                if not (carried := self._carry_over((line,), origin.frame.charset)):
                    raise WriteError(f"Unparsed.raw: it cannot be written in {charset.encoding}")
                line = carried[0]
            if not self.plan.shape.binary and any(byte in line for byte in charset.breaks):
                raise WriteError("Unparsed.raw: a line cannot hold a line end")
            line = self._fit(line) if self._length else line
        if self.ledger.rules:
            row = self.plan.dispatch.one(line)
            self._enter(row.name if row else None, None)
        return line

    def _enter(self, name: str | None, record: Record | None) -> dict[str, Standing]:
        ledger = self.ledger
        if name and name in ledger.marks:
            ledger.open_batch(name)
        try:
            ledger.enter(name, record)
        except Invalid as error:
            raise WriteError(f"{name}: a value cannot be added up: {error.reason}") from None
        return ledger.settle(name) if name and name in ledger.rules else {}

    def _book(self, row: Row, record: Record, lines: tuple[bytes, ...]) -> tuple[bytes, ...]:
        """Enter a record in the ledger, and bring its totals up to date."""
        for part in row.parts:
            standings = self._enter(part.name, record)
        if row.next and len(lines) > 1:
            self.ledger.enter(row.next.name, None, len(lines) - 1)
        if not standings or (record._origin and record._origin.totals == standings):
            return lines  # what they cover is as it was, so even a wrong total stays
        values = values_of(self.plan.decode(row, lines))
        before = (record._origin and record._origin.totals) or {}
        for name, standing in standings.items():
            if standing.known:
                values[name] = standing.value
            elif before.get(name) != standing:
                raise WriteError(
                    f"{row.name}.{name}: a line that it covers is Unparsed; mend or drop it"
                )
        return encode(self.plan, row, values, lines)


def _transcoder(frame: Frame) -> Any:
    if not frame.outer:
        return bytes
    encoder = codecs.getincrementalencoder(frame.outer)()

    def transcode(data: bytes) -> bytes:
        try:
            return encoder.encode(data.decode(frame.charset.encoding))
        except UnicodeError as error:
            raise WriteError(f"the file cannot be written in {frame.outer}: {error}") from None

    return transcode
