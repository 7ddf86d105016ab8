"""Lines to records: type them, join and decode them, and show them to the rules.

Chunks hold whole records, so all that carries over from one to the next is the line number, the
state of the rules and the problems.
"""

import bisect
from collections.abc import Iterator
from typing import Any

from fixrec.errors import ReadError, quote
from fixrec.framing.chunks import Chunk
from fixrec.plan.types import RecordType
from fixrec.reading import screening
from fixrec.reading.listing import bare_listing, make_listing
from fixrec.reading.opening import Input
from fixrec.reading.problems import Problems
from fixrec.records.base import Origin, Record, Unparsed, unparsed
from fixrec.rules.joins import Joins
from fixrec.rules.listing import Listing, ReadRun
from fixrec.rules.rule import Fault, Weight
from fixrec.rules.rules import Rules


class Reader:
    def __init__(self, input: Input, thorough: bool = False) -> None:
        self.input = input
        self.plan = plan = input.plan
        self.problems = Problems(input)
        self.rules = Rules(plan, thorough)
        self.origin = Origin(input.format, input.envelope)
        self.number = input.first_line
        """The number of the next line."""
        self._after_notes: set[int] = set()
        self.any_known = bool(plan.layout.others)
        if input.options.implied and (other := input.other_format):
            reason = f"the file is read as {input.format.name}, but it looks like {other}"
            self.problems.note(ReadError(reason, line=self.number))
        for doubt in (*input.doubts, *screening.slid(input)):
            self.problems.note(ReadError(doubt, line=self.number))
        for number, doubt in screening.skipped_records(input):
            self.problems.note(ReadError(doubt, line=number))
        self._passed = {t for t in plan.lines if not (self._wants(t) or (t.whole or t).derived)}

    def _wants(self, rtype: RecordType | None) -> bool:
        options = self.input.options
        if rtype and options.join:
            rtype = rtype.whole or rtype.head or rtype
        cls = self.plan.classes[rtype.name] if rtype else Unparsed
        return options.only is None or cls in options.only

    def __iter__(self) -> Iterator[Any]:
        """The file's records. Those before a fault come before it is raised."""
        for chunk in self.input.chunks():
            records: list[Record] = []
            try:
                self.read(chunk, records)
            except ReadError:
                yield from records
                raise
            yield from records
        self.finish()

    def read(self, chunk: Chunk, out: list[Record]) -> Listing:
        """Append a chunk's records. Those before a fault are appended before it is raised."""
        listing = self.listing(chunk)
        for run in self.checked(listing):
            out += self.given(run)
        return listing

    def listing(self, chunk: Chunk) -> Listing:
        listing = make_listing(self.input, chunk, self.number, self.rules)
        for index, reason in sorted(listing.notes.items()):
            self.problems.note(listing.error(index, reason))
        self._after_notes &= {self.number}
        self._after_notes |= {listing.numbers[index + 1] for index in listing.notes}
        self.number = listing.numbers[-1]
        return listing

    def checked(self, listing: Listing) -> Iterator[ReadRun]:
        """The runs that have passed the rules."""
        for whole in self.runs(listing):
            done = 0
            for size, move in self.rules.moves(whole.rtype, len(whole.records)):
                run = whole.part(done, done := done + size)
                run.move = move
                run.follows_damage = listing.numbers[run.bounds[0]] in self._after_notes
                try:
                    if faults := run.faults + self.rules.read(run):
                        self.problems.report(faults)
                except ReadError as error:
                    line = bisect.bisect_right(listing.numbers, error.line or 0) - 1
                    if good := bisect.bisect_right(run.bounds[1:-1], line):
                        yield run.part(0, good)
                    raise
                yield run

    def runs(self, listing: Listing) -> Iterator[ReadRun]:
        """The records of some lines, which no rule has seen yet."""
        self.any_known = self.any_known or any(listing.types)
        for run in self.plan.once(Joins).runs(listing, self.origin, self._passed):
            if not run.rtype and not run.faults:
                run.faults += self._unknown(listing, range(run.bounds[0], run.bounds[-1]))
            yield run

    def _unknown(self, listing: Listing, indices: range) -> Iterator[Fault]:
        for index in indices:
            if not self.plan.expects(line := listing.lines[index]):
                start = quote(self.plan.charset.view(line), 12)
                error = listing.error(index, f"unknown record type: the line starts {start}")
                yield Fault(error, Weight.DOUBT)

    def given(self, run: ReadRun) -> list[Any]:
        """What the caller gets of a run, each record with the gaps that follow its lines."""
        records, listing, only = run.records, run.listing, self.input.options.only
        if run.rtype and run.rtype.parts[0] in self._passed:
            return []
        if not records[0]:
            origin, lines = self.origin, [listing.lines[index] for index in run.bounds[:-1]]
            if any(rtype is not run.rtype for rtype in self.plan.dispatch.many(lines)):
                origin = origin.but(rtype=run.rtype.name if run.rtype else "")
            records = [unparsed(line, origin) for line in lines]
        if only is not None and type(records[0]) not in only:
            return []
        if listing.gaps:
            newline = self.input.envelope.newline
            for record, start, stop in zip(records, run.bounds, run.bounds[1:], strict=False):
                if (gaps := listing.gaps[start:stop]).count(newline) < len(gaps):
                    object.__setattr__(record, "_origin", record._origin.but(gaps=tuple(gaps)))
        return records

    def finish(self) -> None:
        input = self.input
        if self.any_known:
            end = ReadRun(bare_listing(input, (), [], [self.number]), None, [0], [])
            self.problems.report(self.rules.end_read(end))
        else:
            other = input.start.lookalike
            first = quote(input.start.lines[0], 30) if input.start.lines else "with no text"
            hint = f"it looks like {other}" if other else f"it starts {first}"
            reason = f"no line of this file is of the format {input.format.name}; {hint}"
            self.problems.report([Fault(ReadError(reason, line=1), Weight.WHOLE)])
        self.problems.found.sort(key=lambda problem: problem.line or self.number)
