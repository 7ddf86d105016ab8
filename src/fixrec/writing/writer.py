"""Records to bytes: their lines, the gaps between them, and the file's frame around them."""

import codecs
import contextlib
import itertools
import warnings
from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple

from fixrec.errors import WriteError, message_of
from fixrec.fields.kind import Invalid
from fixrec.framing.blocks import NEW_BLOCK, in_blocks, parcel
from fixrec.framing.envelope import Envelope
from fixrec.framing.framing import Framing
from fixrec.framing.words import BLOCKED, Word
from fixrec.plan.structure import Move, State
from fixrec.records.format import Format
from fixrec.rules.rule import Fault, Weight
from fixrec.rules.rules import Rules
from fixrec.writing.encoded import Block, BlockRun
from fixrec.writing.envelopes import margin, titles_of
from fixrec.writing.holes import Holes
from fixrec.writing.lines import LineMaker
from fixrec.writing.runs import WriteRun

_BATCH = 1024


def batched(records: Iterator[Any]) -> Iterator[list[Any]]:
    return iter(lambda: list(itertools.islice(records, _BATCH)), [])


class _Seam(NamedTuple):
    """The last line so far, and what follows it if another comes."""

    line: bytes = b""
    gap: bytes | None = None


class Writer:
    """With `partial`, the records are an excerpt: their order and completeness are not checked."""

    def __init__(self, format: Format, envelope: Envelope, partial: bool = False) -> None:
        self.envelope = envelope
        self._partial = partial
        self._maker = LineMaker(format, envelope)
        self._rules = Rules(self._maker.plan)
        self._holes = Holes()
        self._count = 0
        self._seam = _Seam()
        self._warned = False
        self.trace: Callable[[Envelope], object] = bool
        """Is shown the envelope of each file that records come from."""

    def serialize(self, records: Iterator[Any]) -> Iterator[bytes]:
        return self.serialize_batches(batched(records))

    def serialize_batches(self, batches: Iterator[Any]) -> Iterator[bytes]:
        """Each batch of records is written before the next is asked for."""
        envelope, plan = self.envelope, self._maker.plan
        with contextlib.closing(self._holes):
            pieces: Iterator[bytes] = filter(None, self._pieces(batches))
            if plan.framing.prefix == BLOCKED:
                pieces = in_blocks(pieces, envelope.block or NEW_BLOCK)
            pieces = itertools.chain([titles_of(plan, envelope) + envelope.lead], pieces)
            yield margin(plan, envelope.margins.header, plan.framing.skip.first_bytes)
            yield envelope.mark
            yield from _transcoded(pieces, envelope) if envelope.outer else pieces
            yield margin(plan, envelope.margins.footer, plan.framing.skip.last_bytes)

    def _pieces(self, batches: Iterator[Any]) -> Iterator[bytes]:
        envelope, end = self.envelope, WriteRun(self._maker, None, [], 0, Move(State(), 1))
        for batch in self._rules.arrange(batches, end):
            for run in self._runs(batch):
                for origin in run.origins:
                    self.trace(origin.envelope)
                self._report(self._rules.write(run))
                yield from self._holes.filled()
                yield from self._block(run) if isinstance(run, BlockRun) else [self._put(run)]
        self._report(self._rules.end_write(end))
        yield from self._holes.filled()
        if self._seam.gap is not None:
            yield envelope.newline if envelope.tail is None else envelope.tail

    def _runs(self, batch: Any) -> Iterator[WriteRun]:
        make: Any = BlockRun if isinstance(batch, Block) else WriteRun
        is_mixed = self._rules.all and make is WriteRun
        typed = self._maker.by_type(batch) if is_mixed else [(getattr(batch, "rtype", None), batch)]
        for rtype, records in typed:
            done = 0
            for size, move in self._rules.moves(rtype, len(records)):
                own = records[done : (done := done + size)]
                yield make(self._maker, rtype, own, self._count + 1, move)
                self._count += size

    def _report(self, faults: list[Fault]) -> None:
        for error, weight in faults:
            if weight is Weight.ERROR or (weight is Weight.WHOLE and not self._partial):
                raise error
            if not self._partial and not self._warned:
                self._warned = True
                warnings.warn(message_of(error), stacklevel=6)

    def _block(self, run: BlockRun) -> Iterator[Any]:
        """A block that lies in one piece is not copied."""
        first, parts, last, gap = run.block.spelled()
        if self._seam.gap is not None:
            yield self._holes.put(self._gap_before(first, self._seam, run.number))
        self._seam = _Seam(last, gap)
        data: Any = b"".join(parts) if parts[1:] else parts[0]
        yield self._holes.put(data)

    def _put(self, run: WriteRun) -> bytes:
        before = self._seam
        data, self._seam = self._bytes(run, before)
        if not run.waiting:
            return self._holes.put(data)
        self._holes.leave(run.waiting, lambda: self._bytes(run, before)[0])
        return b""

    def _bytes(self, run: WriteRun, seam: _Seam) -> tuple[bytes, _Seam]:
        framing, newline = self._maker.plan.framing, self.envelope.newline
        if framing.prefix:
            return b"".join(_prefixed(run, framing.prefix)), seam
        measured = framing.measured and (framing.binary or not newline)
        is_plain = not run.origins or all(x.edited and not x.gaps for x in run.origins)
        if is_plain and seam.gap == newline and not measured:
            self._check_whole(seam.line, run.number)
            flat = list(itertools.chain([b""], *run.lines))
            return newline.join(flat), _Seam(flat[-1], newline)
        pieces: list[bytes] = []
        for number, record, lines in zip(itertools.count(run.number), run.given, run.lines):
            origin = record._origin
            if measured and not self._is_as_read(record, lines):
                lines = [_measured(framing, line, number) for line in lines]
            if seam.gap is not None:
                pieces.append(self._gap_before(lines[0], seam, number))
            if origin and origin.gaps and origin.envelope == self.envelope:
                inner = itertools.chain(origin.gaps[:-1], itertools.repeat(newline))
                pieces += itertools.chain(*zip(lines[:-1], inner, strict=False), lines[-1:])
                seam = _Seam(lines[-1], origin.gaps[-1])
            else:
                pieces.append(newline.join(lines))
                seam = _Seam(lines[-1], newline)
        return b"".join(pieces), seam

    def _is_as_read(self, record: Any, lines: Sequence[bytes]) -> bool:
        origin = record._origin
        return bool(origin) and origin.envelope == self.envelope and lines == record._lines

    def _gap_before(self, line: bytes, seam: _Seam, number: int) -> bytes:
        framing, newline = self._maker.plan.framing, self.envelope.newline
        charset = framing.charset
        if seam.gap == newline:
            self._check_whole(seam.line, number)
            return newline
        if seam.gap or framing.binary:
            return seam.gap or b""
        plain = not charset.characters or (line + seam.line).isascii()
        whole = all(len(x) == framing.length and x.strip(charset.blank) for x in (line, seam.line))
        return b"" if plain and whole else newline  # records without a line end between them

    def _check_whole(self, last: bytes, number: int) -> None:
        framing = self._maker.plan.framing
        if (framing.binary or not self.envelope.newline) and _is_cut_off(framing, last):
            raise WriteError(f"record {number:,} cannot follow a record that is cut off")


def _prefixed(run: WriteRun, word: Word) -> Iterator[bytes]:
    for number, record, lines in zip(itertools.count(run.number), run.given, run.lines):
        if word.blocked:
            origin = record._origin
            own = origin.gaps if origin and origin.format is run.maker.format else None
            yield from map(parcel, lines, itertools.chain(own or (), itertools.repeat(b"")))
            continue
        for line in lines:
            try:
                yield word.before(len(line)) + line
            except WriteError as error:
                raise WriteError(f"record {number:,}: {error}") from None


def _measured(framing: Framing, line: bytes, number: int) -> bytes:
    """A line at the length by which a reader will find its end."""
    try:
        size = framing.size_of(line)
    except Invalid as error:
        raise WriteError(
            f"record {number:,}: {error.reason}, so its end could not be found"
        ) from None
    if line[size:].strip(framing.charset.blank + b"\0"):
        raise WriteError(f"record {number:,} runs past its length, in a file without line ends")
    return line[:size].ljust(size, framing.charset.blank)


def _is_cut_off(framing: Framing, line: bytes) -> bool:
    if framing.measured:
        return not framing.is_whole(line)
    return len(framing.charset.view(line)) < (framing.length or 0)


def _transcoded(pieces: Iterator[bytes], envelope: Envelope) -> Iterator[bytes]:
    """An encoder may hold back a character, or a shift, until it is told that no more comes."""
    encoder = codecs.getincrementalencoder(str(envelope.outer))()
    for piece in pieces:
        try:
            data = encoder.encode(str(piece, envelope.charset.encoding))
        except UnicodeError as error:
            raise WriteError(f"the file cannot be written in {envelope.outer}: {error}") from None
        yield data
    yield encoder.encode("", final=True)
