"""`write` and `dumps`."""

import functools
import io
import itertools
import os
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any

from fixrec.catalog import FormatLike, resolve
from fixrec.errors import WriteError
from fixrec.framing.envelope import Envelope
from fixrec.reading.opening import rank_of
from fixrec.reading.sources import identity_of
from fixrec.records.base import Record, Unparsed
from fixrec.records.format import Format, format_of
from fixrec.writing.archives import Contents
from fixrec.writing.envelopes import LineEnd, envelope_for
from fixrec.writing.targets import Target, open_target
from fixrec.writing.writer import Writer, batched


def write(
    records: Iterable[Record],
    target: Target,
    format: FormatLike | None = None,
    *,
    partial: bool = False,
    line_end: LineEnd | None = None,
    encoding: str | None = None,
) -> None:
    """Write a `Document`, or any iterable of records, to a path or a binary file.

    Unless `line_end` and `encoding` choose them, they are those of the file that the document, or
    else the first record, was read from. Binary fields keep their bytes in any encoding.
    A path is replaced only once all is written; one ending in .zip or .gz is compressed.
    An archive that is there already keeps its packing and its other members, or is refused.
    With `partial` the records are an excerpt, whose order and completeness are not checked.
    """
    if not isinstance(records, Iterable) or isinstance(records, str | bytes):
        raise WriteError(f"expected an iterable of records, found {type(records).__name__}")
    rest = iter(records)
    first = list(itertools.islice(rest, 1))
    known = resolve(format) if format is not None else _format_of(records, first, rest)
    origins = (getattr(record, "_origin", None) for record in first)
    own = getattr(records, "_envelope", None)
    source = own or next((origin.envelope for origin in origins if origin), None)
    envelope = envelope_for(known, source, line_end, encoding)
    write_batches(batched(itertools.chain(first, rest)), target, known, envelope, own, partial)


def write_batches(
    batches: Iterator[Sequence[Any]],
    target: Target,
    format: Format,
    envelope: Envelope,
    own: Envelope | None,
    partial: bool,
) -> None:
    """`own` is the envelope of the document that the records are, if they are one."""
    writer = Writer(format, envelope, partial)
    contents = Contents(rank=functools.partial(rank_of, format, None))
    if isinstance(target, str | os.PathLike):
        writer.trace = _tracer(own, target, contents.members)
    with open_target(target, contents) as put:
        for data in writer.serialize_batches(batches):
            put(data)


def _tracer(
    own: Envelope | None, path: str | os.PathLike[str], members: set[str]
) -> Callable[[Envelope], None]:
    """Refuses records from a partial read of the path, and notes the members they came from.

    A document is the member that it was read from, whatever was put into it since.
    """
    identity = identity_of(path)

    def trace(envelope: Envelope) -> None:
        if envelope.part_of & identity:
            raise WriteError(f"{path} was read with only=, so writing over it would lose the rest")
        if envelope.member and (envelope is own or not own or not own.member):
            members.add(envelope.member)

    if own:
        trace(own)
    return trace


def dumps(
    records: Iterable[Record],
    format: FormatLike | None = None,
    *,
    partial: bool = False,
    line_end: LineEnd | None = None,
    encoding: str | None = None,
) -> bytes:
    """The bytes that `write` would write."""
    buffer = io.BytesIO()
    write(records, buffer, format, partial=partial, line_end=line_end, encoding=encoding)
    return buffer.getvalue()


def _format_of(records: Any, first: list[Any], rest: Iterator[Any]) -> Format:
    """Looks ahead as far as it must, and adds what it took to `first`."""
    if isinstance(format := getattr(records, "format", None), Format):
        return format
    for record in first:  # which grows while nothing tells
        if not isinstance(record, Record):
            raise WriteError(f"expected a record, found {type(record).__name__}")
        if not isinstance(record, Unparsed):
            return format_of(type(record))
        if record._origin:
            return resolve(record._origin.format)
        first += itertools.islice(rest, 1)
    raise WriteError("the records do not tell the format; name it")
