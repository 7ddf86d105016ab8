"""Open a source and settle all that the first bytes decide: format, encoding and framing."""

import codecs
import functools
import io
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import Any

import attrs

from fixrec.catalog import FormatLike, builtin, outlines, resolve
from fixrec.codecs.codec import Codec
from fixrec.codecs.decode import Misread
from fixrec.document import Document, check_readable
from fixrec.errors import FixrecError, ReadError, check_choice
from fixrec.fields.charset import codec_name
from fixrec.framing.blocks import block_size
from fixrec.framing.choice import head_size, splitter_for, tells_enough
from fixrec.framing.chunks import Chunk, Extend, after, chunks, walked_chunks
from fixrec.framing.encodings import Read, Transcoder, choose, sniff
from fixrec.framing.envelope import Envelope, Margins
from fixrec.framing.framing import Framing
from fixrec.framing.skipping import Withholder, read_titles
from fixrec.framing.splitting import Lines, Splitter
from fixrec.framing.walking import Walker
from fixrec.framing.words import BLOCKED
from fixrec.limits import DEFAULT_LIMITS, Limits, beyond
from fixrec.plan.plan import Plan
from fixrec.plan.types import RecordType
from fixrec.reading.documents import encoding_of, format_for, parts_of
from fixrec.reading.recognition import Start, empty_file, refuse_ascii
from fixrec.reading.sources import Progress, Source, name_of, open_source
from fixrec.reading.streams import HEAD, Stream
from fixrec.records.base import Record, Unparsed
from fixrec.records.format import Format, format_of, plan_of
from fixrec.rules.joins import Joins

CHUNK = 2**18

Only = type[Record] | Iterable[type[Record]] | None


@attrs.frozen
class Options:
    """The arguments that every way of reading takes."""

    join: bool = True
    only: frozenset[type[Record]] | None = None
    on_error: str = "raise"
    encoding: str | None = None
    member: str | None = None
    limits: Limits = DEFAULT_LIMITS
    progress: Progress = False
    unpack: bool = True
    implied: bool = False
    """Whether the format is only that of a class, which may have been taken from the wrong one."""

    def __attrs_post_init__(self) -> None:
        check_choice("on_error", self.on_error, ("raise", "keep"))


def classes_in(only: Only) -> frozenset[type[Record]] | None:
    if only is None:
        return None
    return frozenset(only if isinstance(only, Iterable) and not isinstance(only, str) else [only])


@attrs.frozen
class Input:
    name: str | None
    format: Format
    plan: Plan
    envelope: Envelope
    splitter: Splitter
    start: Start
    options: Options
    stream: Stream
    _extend: Extend
    _head: bytes

    @property
    def doubts(self) -> list[str]:
        """Problems of the file as a whole."""
        return [*self.stream.doubts, *filter(None, [self.splitter.doubt])]

    @functools.cached_property
    def other_format(self) -> str | None:
        """The built-in format that the file starts as, if it does not start as its own should."""
        fit = self.start.fit(self.plan.layout)
        return self.start.lookalike if self.plan.layout.detect and (not fit or fit[0]) else None

    @functools.cached_property
    def first_line(self) -> int:
        """The number of the first record's line."""
        return 1 + self.plan.framing.skip.lines + self.splitter.count_lines(self.envelope.lead)

    @property
    def first_lines(self) -> list[bytes]:
        """The whole lines in the bytes that decide how the file is parted."""
        head = self._head[: head_size(self.plan.framing)]
        if isinstance(self.splitter, Walker):
            return self.splitter.sample(head, whole=False)[0]
        lines = list(self.splitter.split(head).lines)
        return lines if head == self._head else lines[:-1]

    def chunks(self, size: int | None = None) -> Iterator[Chunk]:
        size = size or CHUNK
        if isinstance(self.splitter, Walker):
            return walked_chunks(self._extend, size, self.splitter, self._belongs)
        return chunks(self._extend, size, self.splitter, self._belongs, self.options.limits)

    def lines_of(self, chunk: Chunk, number: int) -> Lines:
        """`number` is that of its first line."""
        if chunk.fault:
            raise ReadError(chunk.fault, line=number)
        return chunk.walked or self.splitter.split(chunk.data)

    def _belongs(self, first: bytes, second: bytes) -> bool:
        return self.options.join and self.plan.once(Joins).may_continue(first, second)


@contextmanager
def open_input(
    source: Source, format: FormatLike | None, options: Options, held: bool
) -> Iterator[Input]:
    """Every `ReadError` raised within gets the file's name. A file that is `held` is bounded."""
    wanted = [cls for cls in options.only or () if cls is not Unparsed]
    known = resolve(format) if format is not None else format_of(wanted[0]) if wanted else None
    options = attrs.evolve(options, implied=options.implied or format is None)
    if isinstance(source, Document):
        known = format_for(source, known, options.implied)
        options = attrs.evolve(options, encoding=encoding_of(source), member=None, unpack=False)
    for cls in wanted:
        assert known
        check_readable(cls, known, options.join)
    try:
        stated = options.encoding and codec_name(options.encoding)
    except LookupError as error:
        raise FixrecError(str(error)) from None
    name = name_of(source)
    rank = functools.partial(rank_of, known, stated)
    member, bound = options.member, options.limits if held else None
    try:
        with open_source(source, member, rank, bound, options.progress, options.unpack) as stream:
            name = ":".join(filter(None, (name, stream.member))) or None
            input = _settle(name, stream, known, stated, options)
            if isinstance(source, Document):
                input.envelope.part_of = parts_of(source)
            elif options.only is not None:
                input.envelope.part_of = stream.identity
            yield input
    except ReadError as error:
        error.source = error.source or name
        raise


def _settle(
    name: str | None, stream: Stream, format: Format | None, stated: str | None, options: Options
) -> Input:
    limits, margins = options.limits, Margins()
    lineless = format and plan_of(format).framing.any_bytes
    start = Start(
        stream.peek(HEAD) if lineless else _peek_two_lines(stream, limits), stated, format
    )
    if format is None:
        start.refuse_foreign(outlines().values())
        if not (found := start.builtin()):
            raise start.unrecognised()
        format = builtin(found[1])
    native = plan_of(format)
    if options.unpack or not native.framing.any_bytes:  # a number may look like any file's magic
        start.refuse_foreign([native.layout])
    skip = native.framing.skip
    margins.header = stream.read(skip.first_bytes)
    plan, mark, outer = _encoding(format, stream.peek(head_size(native.framing)), stated)
    stream.read(len(mark))
    read: Read = stream.read
    if skip.last_bytes:
        read = Withholder(read, skip.last_bytes, margins).read
    if outer:
        read = Transcoder(read, outer, plan.charset.encoding).read
    titles, ahead = read_titles(plan.framing, read, limits)
    ahead, splitter, lead = _look_ahead(plan.framing, ahead, read, limits)
    if any(skip):
        start = Start(ahead, plan.charset.encoding, format)
    envelope = Envelope(plan.charset, splitter.newline, outer, mark, lead, member=stream.member)
    envelope.ends_within, envelope.titles, envelope.margins = splitter.ends_within, titles, margins
    envelope.block = block_size(ahead[:4]) if plan.framing.prefix == BLOCKED else 0
    if plan.charset.ebcdic and not (stated or plan.framing.any_bytes):
        refuse_ascii(ahead, plan.charset.encoding)
    head = ahead[len(lead) :]
    extend = after(head, stream.extend if read == stream.read else lambda last, n: last + read(n))
    return Input(name, format, plan, envelope, splitter, start, options, stream, extend, head)


def _look_ahead(
    framing: Framing, ahead: bytes, read: Read, limits: Limits
) -> tuple[bytes, Splitter, bytes]:
    """All that had to be read to choose a splitter, the splitter, and the first gap."""
    size = head_size(framing)
    while True:
        ahead += read(max(size + 1 - len(ahead), 0))
        whole = len(ahead) <= size
        if not ahead:
            raise empty_file(any(framing.skip))
        if whole or size > limits.line_bytes or tells_enough(framing, ahead[:size]):
            break
        size *= 2
    splitter, lead = splitter_for(framing, ahead[:size], limits, whole)
    if len(lead) > limits.line_bytes:
        raise ReadError(beyond(limits, "line_bytes", "the file starts with over {} empty bytes"))
    if len(lead) == len(ahead):
        raise empty_file(any(framing.skip))
    return ahead, splitter, lead


def _peek_two_lines(stream: Stream, limits: Limits) -> bytes:
    size, empty = HEAD, b"\r\n\0\x1a " + codecs.BOM_UTF8 + codecs.BOM_UTF16
    while len(head := stream.peek(size)) == size <= limits.line_bytes:
        if b"\n" in (filled := head.strip(empty)) or b"\r" in filled:
            break
        size *= 2
    return head


def _encoding(format: Format, head: bytes, stated: str | None) -> tuple[Plan, bytes, str | None]:
    """The plan for a file's encoding, its byte-order mark, and what it is transcoded from."""
    native = plan_of(format)
    framing = native.framing
    mark, encoding = sniff(head, stated, framing.any_bytes)
    if framing.prefix or (framing.binary and framing.binary_first):  # these bytes may be a number
        mark = b""
    charset, outer = choose(native.charset, encoding)
    if not framing.survives(charset, outer):
        raise ReadError(f"{format.name} holds binary data, which does not survive as {encoding}")
    return plan_of(format, charset), mark, outer


def rank_of(format: Format | None, stated: str | None, head: bytes) -> int:
    """2 for a file that starts as the format does; 1 if it does so after some other lines."""
    start = Start(head, stated, format)
    if format is None:
        found = start.builtin()
        return 1 + (not found[0]) if found else 0
    if (layout := plan_of(format).layout).detect:
        if not (fit := start.fit(layout)):
            return 0
        rivalled = format.name in outlines() and start.lookalike != format.name
        return 1 + (not fit[0] and not rivalled)
    try:
        options = Options(join=False, unpack=False)
        input = _settle(None, Stream(io.BytesIO(head)), format, stated, options)
        line = input.lines_of(next(input.chunks(len(head))), 1).lines[0]
    except ReadError:
        return 0
    plan = input.plan
    rtype = next((t for t in plan.lines if t.spec.place_ == "first"), plan.dispatch.one(line))
    return 2 if line and rtype and decoded(plan, rtype, line) else 0


def decoded(plan: Plan, rtype: RecordType, line: bytes) -> Any:
    """The record of one line, or None if it does not read as that type."""
    try:
        return plan.once(Codec).decode(rtype, (line,))
    except Misread:
        return None
