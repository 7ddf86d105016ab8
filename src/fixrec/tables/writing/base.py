"""The file that rows go back into, a stretch of records at a time."""

import copy
import itertools
import sys
from collections.abc import Generator, Iterator, Sequence
from typing import Any

import attrs
import numpy as np

from fixrec.errors import ReadError
from fixrec.plan.plan import Plan
from fixrec.plan.types import RecordType
from fixrec.reading.opening import Input
from fixrec.reading.problems import Problems
from fixrec.reading.reader import Reader
from fixrec.records.base import Origin
from fixrec.records.classes import is_nullable
from fixrec.rules.rule import Fault, Weight
from fixrec.tables.batches import Batch, Batches
from fixrec.tables.cells import Indices, Mask, empty
from fixrec.tables.writing.encoder import has_plain_lines
from fixrec.tables.writing.intake import Rows
from fixrec.tables.writing.pages import Page
from fixrec.tables.writing.rows import RowWriter


class Stretch:
    """Neighbouring records, as objects."""

    def __init__(self, codes: Indices, numbers: Indices, records: Sequence[Any] = ()) -> None:
        self.codes = codes
        """Each record's place in `plan.types`, or one past them if it is unparsed."""
        self.numbers = numbers
        """Each one's first line."""
        self._records = records

    def records(self, chosen: Indices) -> list[Any]:
        """Some of one type, as they were read."""
        return [self._records[index] for index in chosen.tolist()]

    def batches(self, chosen: Indices, edits: dict[int, Any]) -> Iterator[Sequence[Any]]:
        """These records, with others in the places of some."""
        yield [edits.get(index) or self._records[index] for index in chosen.tolist()]

    def patch(self, rows: Rows, indices: Indices) -> Mask:
        """Give these records the values of the rows. Returns those that it leaves to the caller."""
        return np.ones(rows.size, bool)


def codes_of(plan: Plan) -> dict[RecordType | None, int]:
    return {rtype: code for code, rtype in enumerate([*plan.types.values(), None])}


class _Patient(Problems):
    """Sets aside what is wrong only with a whole file, which a base need not be."""

    lack: ReadError | None = None

    def __init__(self, input: Input, memory: dict[str, Any] | None) -> None:
        """`memory` is what the rules noted of a document's own file, if the base is a document."""
        super().__init__(input)
        self._noted, self._memory = input.envelope.memory, memory

    def note(self, error: ReadError, once: bool = False) -> None:
        """What is only doubtful is written back as it came."""

    def report(self, faults: list[Fault]) -> None:
        errors: list[Any] = [error for error, weight in faults if weight is Weight.WHOLE]
        self.lack = self.lack or next(iter(errors), None)
        if errors or (faults and self._memory is not None):
            self._noted.clear()  # or the writer would take the fault for one that was kept
            self._noted |= {key: copy.copy(own) for key, own in (self._memory or {}).items()}
        super().report([fault for fault in faults if fault.weight is not Weight.WHOLE])


def stretches(
    input: Input, writer: RowWriter, whole: bool, memory: dict[str, Any] | None
) -> Generator[Stretch, None, None]:
    """A base must be `whole` only if it has records of the class: without them, it cannot be."""
    rtype, problems = input.plan.types[writer.rtype.name], _Patient(input, memory)
    code, has_any = codes_of(input.plan)[rtype], False
    in_bulk = writer.maker.envelope is input.envelope and _is_plain(writer, whole)
    for stretch in _scanned(input, problems, writer) if in_bulk else _read(input, problems):
        has_any = has_any or code in stretch.codes
        yield stretch
    if whole and has_any and problems.lack:
        raise problems.lack


def _is_plain(writer: RowWriter, whole: bool) -> bool:
    """A derived field that is blank or wrong stays so, which only the record reader notes."""
    derived = [line.by_name[name] for line in writer.plan.lines for name in line.derived]
    awaited = (term for member in derived for term in member.spec.terms if term.in_)
    may_stay = any(map(is_nullable, derived)) or any(t.lenient or not whole for t in awaited)
    joined = writer.rtype in writer.plan.record_types(True)
    return joined and not may_stay and has_plain_lines(writer.maker) and sys.byteorder == "little"


def _read(input: Input, problems: Problems) -> Iterator[Stretch]:
    reader = Reader(input)
    reader.problems = problems
    for chunk in input.chunks():
        records: list[Any] = []
        numbers = reader.read(chunk, records).numbers
        yield stretch_of(records, input.plan, np.array(numbers))
    reader.finish()


def _scanned(input: Input, problems: Problems, writer: RowWriter) -> Iterator[Stretch]:
    batches = Batches(input, [writer.rtype])
    batches.reader.problems, batches.shrink = problems, 2
    for batch in batches:
        if batch.scan:
            yield _Scanned(batch, batches.reader.origin, writer)
        else:
            yield stretch_of(batch.records, input.plan, batch.numbers)


def stretch_of(records: Sequence[Any], plan: Plan, numbers: Indices | None = None) -> Stretch:
    """`numbers` are those of their lines, if they have any."""
    known = {plan.classes[name]: code for code, name in enumerate(plan.types)}
    codes = np.array([known.get(type(record), len(known)) for record in records], np.intp)
    if numbers is None:
        return Stretch(codes, np.zeros_like(codes), records)
    firsts = list(itertools.accumulate((len(record._lines) for record in records), initial=0))
    return Stretch(codes, numbers[firsts[:-1]], records)


class _Scanned(Stretch):
    """Neighbouring records that are still bytes."""

    def __init__(self, batch: Batch, origin: Origin, writer: RowWriter) -> None:
        scan = batch.scan
        assert scan
        known, by_line = codes_of(writer.plan), np.full(len(scan.types), -1)
        for rtype, places in batch.firsts:
            by_line[places] = known[rtype]
        firsts = np.flatnonzero(by_line >= 0)
        super().__init__(by_line[firsts], batch.numbers[firsts])
        starts, firsts = np.append(scan.starts, len(scan.bytes)), np.append(firsts, len(by_line))
        self._page = Page(writer.plan, origin, scan.bytes, starts, scan.lengths, firsts)
        data = empty(scan.bytes.shape, np.uint8)
        data[:] = scan.bytes
        self._edited = attrs.evolve(self._page, bytes=data)
        self._writer, self._types = writer, list(known)
        self._own = np.flatnonzero(self.codes == known[writer.rtype])
        self._values: Any = batch.tables.get(writer.rtype)

    def records(self, chosen: Indices) -> list[Any]:
        rtype = self._types[self.codes[chosen[0]]] if len(chosen) else None
        return list(self._page.records(rtype, chosen))

    def batches(self, chosen: Indices, edits: dict[int, Any]) -> Iterator[Sequence[Any]]:
        return self._edited.batches(self._types, self.codes, chosen, edits)

    def patch(self, rows: Rows, indices: Indices) -> Mask:
        places = self._own.searchsorted(indices)
        is_whole = places[-1] - places[0] < len(places)
        old = self._values.slice(places[0], len(places)) if is_whole else self._values.take(places)
        return self._writer.patch(rows, self._edited, indices, old)
