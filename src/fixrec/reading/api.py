"""`read` and `iter_records`."""

import gc
from collections.abc import Generator, Iterator
from contextlib import contextmanager, nullcontext
from typing import Any, Literal, Self

from fixrec.catalog import FormatLike
from fixrec.document import Document
from fixrec.errors import ReadError
from fixrec.limits import DEFAULT_LIMITS, Limits
from fixrec.reading.opening import Only, Options, classes_in, open_input
from fixrec.reading.reader import Reader
from fixrec.reading.sources import Progress, Source
from fixrec.records.base import Record
from fixrec.records.format import Format


def read(
    source: Source,
    format: FormatLike | None = None,
    *,
    join: bool = True,
    only: Only = None,
    on_error: Literal["raise", "keep"] = "raise",
    encoding: str | None = None,
    member: str | None = None,
    unpack: bool = True,
    limits: Limits = DEFAULT_LIMITS,
    progress: Progress = False,
) -> Document:
    """Read a whole file.

    Args:
        source: a path, bytes or a binary file; plain, zipped or gzipped.
        format: a built-in's name or module, or a `Format`. Built-ins are detected.
        join: False gives one object per line, which is how excerpts are read.
        only: record classes. Other lines are passed over without being decoded.
        on_error: "keep" reads on past bad lines, and lists them in `Document.problems`.
        encoding: the file's encoding, where it is not the layout's.
        member: the file to take from a zip.
        unpack: False takes the bytes as they are, even if they start as an archive does.
        limits: bounds on what the file may ask of the machine.
        progress: True for a tqdm bar, or a function of the bytes read and the total.
    """
    options = Options(join, classes_in(only), on_error, encoding, member, limits, progress, unpack)
    with open_input(source, format, options, held=True) as input:
        reader = Reader(input)
        document = Document((), input.format)
        with nullcontext() if input.stream.may_wait else collector_paused() as paused:
            for chunk in input.chunks():
                with collector_paused():
                    reader.read(chunk, document._records)
                # New objects must have one walk, which is quickest while they are in the cache.
                if paused and not chunk.last:
                    gc.collect(1)
        reader.finish()
    document.problems, document._envelope = reader.problems.found, input.envelope
    return document


@contextmanager
def collector_paused() -> Iterator[bool]:
    """Records hold no cycles, and the collector would walk them all again and again.

    It is the whole process's, so it is never paused while a pipe or a caller's function may wait.
    Tells whether it was running.
    """
    if enabled := gc.isenabled():
        gc.disable()
    try:
        yield enabled
    finally:
        if enabled:
            gc.enable()


class RecordIterator(Iterator[Record]):
    """The records of an open file. It closes at its end, or as a context manager.

    Attributes:
        format: the file's `Format`.
        problems: those met so far.
    """

    def __init__(self, source: Source, format: FormatLike | None, options: Options) -> None:
        self._records = _stream(source, format, options)
        reader: Reader = next(self._records)
        self.format: Format = reader.input.format
        self.problems: list[ReadError] = reader.problems.found
        self._envelope = reader.input.envelope

    def __next__(self) -> Record:
        record: Record = next(self._records)
        return record

    def close(self) -> None:
        self._records.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()


def _stream(
    source: Source, format: FormatLike | None, options: Options
) -> Generator[Any, None, None]:
    """The reader, as soon as the file is open, and then its records."""
    with open_input(source, format, options, held=False) as input:
        yield (reader := Reader(input))
        yield from reader


def iter_records(
    source: Source,
    format: FormatLike | None = None,
    *,
    join: bool = True,
    only: Only = None,
    on_error: Literal["raise", "keep"] = "raise",
    encoding: str | None = None,
    member: str | None = None,
    unpack: bool = True,
    limits: Limits = DEFAULT_LIMITS,
    progress: Progress = False,
) -> RecordIterator:
    """The records that `read` would give, one by one, in constant memory."""
    options = Options(join, classes_in(only), on_error, encoding, member, limits, progress, unpack)
    return RecordIterator(source, format, options)
