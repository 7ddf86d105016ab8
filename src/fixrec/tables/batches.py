"""A file as a series of batches: chunks are decoded on threads, and checked in order."""

import collections
import copy
import functools
import os
import sys
import warnings
from collections.abc import Collection, Iterator, Sequence
from concurrent.futures import Future
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa

from fixrec.errors import FixrecError, ReadError, WriteError, message_of
from fixrec.framing.chunks import Chunk
from fixrec.plan.types import RecordType
from fixrec.reading.listing import bare_listing
from fixrec.reading.opening import Input
from fixrec.reading.reader import Reader
from fixrec.records.base import Record
from fixrec.rules.listing import ReadRun
from fixrec.rules.rule import Fault, Weight
from fixrec.tables.bulk import Parts, decode_bulk, is_bulk, lines_of, parts_of
from fixrec.tables.cells import Indices, Unsure, pooled
from fixrec.tables.parents import Extras
from fixrec.tables.records import columns_of
from fixrec.tables.scan import Scan
from fixrec.tables.schema import batch_of
from fixrec.tables.sheet import ChunkSheet, Part, ScanLines
from fixrec.tables.threads import Submit, workers
from fixrec.tables.tree import Tree

_THREADS = min(os.cpu_count() or 1, 4)
CHUNK = 14 * 2**20 // max(_THREADS, 2)
"""Larger chunks are quicker, and each thread's work takes several times its chunk in memory."""


class Batch(NamedTuple):
    tables: dict[RecordType, Any]
    """An Arrow record batch for each wanted type that the chunk has."""
    places: dict[RecordType, Indices]
    """The first line of each row, from the chunk's start."""
    records: list[Record]
    """Those that went through the record reader: without a `scan`, all that `read` would give."""
    scan: Scan | None
    """The chunk's lines, unless all went through the record reader."""
    numbers: Indices
    """Each line's number."""
    firsts: list[tuple[RecordType | None, Any]]
    """The first lines of each type's records."""


class Batches:
    """Every line is checked, whatever its type, as `read` would."""

    shrink = 1
    """How many times smaller than usual its chunks are, where other work needs the memory."""

    def __init__(
        self,
        input: Input,
        wanted: Collection[RecordType],
        as_records: Collection[RecordType] = (),
        extras: Extras | None = None,
    ):
        if sys.byteorder != "little":
            raise FixrecError("files are read as tables only on little-endian hosts; use read")
        self.input = input
        self.reader = Reader(input)
        self._extras = extras or Extras(input.plan)
        self.schemas = {rtype: self._extras.schema(rtype) for rtype in wanted}
        self._bulk = [
            r
            for r in input.plan.record_types(input.options.join)
            if is_bulk(input, r) and r not in as_records
        ]
        common = {line for rtype in self._bulk for line in lines_of(input, rtype)}
        self._rare = np.array([rtype not in common for rtype in (*input.plan.lines, None)])
        lines = input.plan.lines
        self._next = np.array([*(lines.index(t.next) if t.next else -1 for t in lines), -1])

    def __iter__(self) -> Iterator[Batch]:
        with workers(_THREADS) as submit:
            for index, (chunk, future) in enumerate(self._ahead(submit)):
                yield self._batch(chunk, future.result() if future else None, first=not index)
        self.reader.finish()
        if problems := self.reader.problems.found:
            more = f" (and {len(problems) - 1:,} more; see Document.problems)"
            warnings.warn(message_of(problems[0]) + (more if problems[1:] else ""), stacklevel=4)

    def _ahead(self, submit: Submit) -> Iterator[tuple[Chunk, Future[Any] | None]]:
        """A fault of the source waits its turn, behind those of the chunks before it."""
        pending: collections.deque[tuple[Chunk, Future[Any] | None]] = collections.deque()
        try:
            for chunk in self.input.chunks(max(CHUNK // self.shrink, 1)):
                if not (chunk.walked or chunk.words):  # a small file needs no large buffer
                    self.input.stream.allocate = pooled
                work = functools.partial(decode_bulk, self.input, chunk, self._bulk)
                pending.append((chunk, None if chunk.last else submit(work)))
                if len(pending) > _THREADS + 1:
                    yield pending.popleft()
        except ReadError:
            yield from pending
            raise
        yield from pending

    def _batch(self, chunk: Chunk, bulk: tuple[Scan, Parts | None] | None, first: bool) -> Batch:
        found = self._in_bulk(*bulk, first) if bulk else None
        scan, records = (bulk[0], found.in_order) if bulk and found else (None, [])
        if not found:
            listing = self.reader.listing(chunk)
            found = _Found(self.input, {}, np.array(listing.numbers))
            for run in self.reader.checked(listing):
                found.add(run, range(len(listing.lines)))
                records += self.reader.given(run)
        try:
            wanted = [rtype for rtype in self.schemas if found.part(rtype)]
            parents = [rtype for rtype in self._extras.parents if found.part(rtype)]
        except WriteError as error:
            raise ReadError(message_of(error) + "; read this file as records") from None
        parts = {rtype: found.parts[rtype] for rtype in (*wanted, *parents)}
        self._extras.add(wanted, parts, found.firsts(), found.numbers)
        tables = {
            rtype: batch_of(parts[rtype].columns, self.schemas[rtype], len(parts[rtype].places))
            for rtype in wanted
        }
        places = {rtype: parts[rtype].places for rtype in tables}
        return Batch(tables, places, records, scan, found.numbers, found.firsts())

    def _in_bulk(self, scan: Scan, parts: Parts | None, first: bool) -> "_Found | None":
        """Have the rules check a chunk, and read its other lines as records. None if unsure."""
        input, reader, rules = self.input, self.reader, copy.copy(self.reader.rules)
        rules.retype(lines := ScanLines(scan))
        faults: list[Fault] = []
        try:
            if lines.types is not scan.types:
                scan.types = lines.types
                scan.check_overflow(input)
                parts = parts_of(input, scan, self._bulk)
            if parts is None or (first and scan.types[0] == len(input.plan.lines)):
                return None  # an unknown first line needs explaining
            numbers = scan.numbers(reader.number)
            found = _Found(input, parts, numbers[:-1])
            for rare in self._rare_lines(scan):
                places = rare.tolist()
                for run in self._runs(scan, numbers, rare):
                    found.add(run, places)
                    faults += run.faults
            if any(fault.weight is Weight.ERROR for fault in faults):
                return None
            tree = Tree(rules.structure, rules.state, rules.watched, found.firsts())
            run_at = functools.partial(self._run_at, scan, numbers)
            if not rules.bulk(ChunkSheet(scan, tree, found.part_of, run_at)):
                return None
        except (ReadError, WriteError, Unsure, pa.ArrowInvalid):
            return None
        reader.problems.report(faults)
        reader.rules, reader.number = rules, int(numbers[-1])
        reader.any_known = reader.any_known or bool(parts)
        return found

    def _rare_lines(self, scan: Scan) -> list[Indices]:
        """Those to read as records: in one list, but for where lines that lie apart would join."""
        rare = np.flatnonzero(self._rare.take(scan.types))
        types = scan.types[rare]
        breaks = (np.diff(rare) > 1) & (self._next[types[:-1]] == types[1:])
        return np.split(rare, np.flatnonzero(breaks) + 1) if len(rare) else []

    def _runs(self, scan: Scan, numbers: Indices, indices: Indices) -> Iterator[ReadRun]:
        rtypes = [*self.input.plan.lines, None]
        types = [rtypes[code] for code in scan.types[indices].tolist()]
        own = numbers[np.append(indices, indices[-1] + 1)].tolist()
        return self.reader.runs(bare_listing(self.input, scan.lines(indices), types, own))

    def _run_at(self, scan: Scan, numbers: Indices, index: int) -> ReadRun:
        line = self.input.plan.lines[scan.types[index]]
        parts = line.whole.parts if line.whole and self.input.options.join else (line,)
        start = index - parts.index(line)
        return next(self._runs(scan, numbers, np.arange(start, start + len(parts))))


class _Found:
    """A chunk's records: some as columns, and the others as objects until they are asked for."""

    def __init__(self, input: Input, parts: Parts, numbers: Indices) -> None:
        self.parts = parts
        self.numbers = numbers
        self.in_order: list[Record] = []
        self._join = input.options.join
        self._bulk = list(parts)
        self._records: dict[RecordType | None, list[Any]] = collections.defaultdict(list)
        self._places: dict[RecordType | None, list[int]] = collections.defaultdict(list)

    def add(self, run: ReadRun, places: Sequence[int]) -> None:
        """`places` has where the lines of the run's listing are in the chunk."""
        self._records[run.rtype] += run.records
        self._places[run.rtype] += map(places.__getitem__, run.bounds[:-1])
        self.in_order += run.records if run.rtype else ()

    def part(self, rtype: RecordType) -> Part | None:
        if rtype not in self.parts and rtype in self._records:
            columns = columns_of(rtype, self._records[rtype])
            self.parts[rtype] = Part(columns, np.array(self._places[rtype]))
        return self.parts.get(rtype)

    def part_of(self, line: RecordType) -> Part:
        if not (part := self.part(line.whole if line.whole and self._join else line)):
            raise Unsure
        return part

    def firsts(self) -> list[tuple[RecordType | None, Any]]:
        """The first lines of each type's records."""
        return [*((rtype, self.parts[rtype].places) for rtype in self._bulk), *self._places.items()]
