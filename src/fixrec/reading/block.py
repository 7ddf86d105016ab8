"""A chunk as numbered lines of known type, screened for faults that no field would show."""

import itertools
from collections.abc import Sequence

import attrs

from fixrec.compiler.rows import Row
from fixrec.errors import ReadError
from fixrec.framing.chunks import Chunk
from fixrec.limits import beyond
from fixrec.reading import faults
from fixrec.reading.opening import Input

_TOO_LONG = "too long"


@attrs.frozen
class Block:
    input: Input
    lines: tuple[bytes, ...]
    rows: list[Row | None]
    numbers: Sequence[int]
    """Each line's number, and then that of the line after the block."""
    gaps: list[bytes] | None = None
    suspects: dict[int, str] = attrs.Factory(dict)

    @property
    def is_plain(self) -> bool:
        return not self.gaps and not self.suspects

    def suspect(self, index: int) -> ReadError | None:
        """Why a line is not to be decoded. One that passes the limit ends the read."""
        if not (reason := self.suspects.get(index)):
            return None
        if reason is _TOO_LONG:
            what = "the line, or the run of empty lines after it, is over {} bytes"
            reason = beyond(self.input.options.limits, "line_bytes", what)
            raise ReadError(reason, line=self.numbers[index])
        return faults.line_error(reason, self.numbers[index], self.lines[index], self.rows[index])


def make_block(input: Input, chunk: Chunk, number: int) -> Block:
    splitter, frame, limit = input.splitter, input.frame, input.options.limits.line_bytes
    lines, gaps = splitter.split(data := chunk.data)
    rows = input.plan.dispatch.many(lines)
    found = faults.suspects(input, lines, rows) if faults.may_be_suspect(input, data) else {}
    if number == 1 + splitter.count_lines(frame.lead):
        found = _first_line(input, lines[0], rows[0], chunk.last and gaps == [b""]) | found
    if gaps and splitter.by_length:
        found |= {i: why for i, line in enumerate(lines) if (why := faults.cut_record(input, line))}
    for parts in (lines, gaps or ()) if len(data) > limit else ():
        if max(map(len, parts), default=0) > limit:
            found |= {index: _TOO_LONG for index, part in enumerate(parts) if len(part) > limit}
    if not gaps:
        return Block(input, lines, rows, range(number, number + len(lines) + 1), None, found)
    if chunk.last:
        frame.tail, gaps[-1] = gaps[-1], frame.newline
    steps = (max(splitter.count_lines(gap), 1) for gap in gaps)
    return Block(input, lines, rows, list(itertools.accumulate(steps, initial=number)), gaps, found)


def _first_line(input: Input, line: bytes, row: Row | None, unended: bool) -> dict[int, str]:
    """Catch the file that would otherwise come out as one record, or as unknown lines."""
    plan, start = input.plan, input.start
    if row:
        size = len(plan.charset.view(line).rstrip(" \0"))
        if unended and len(plan.lines) > 1 and size > 2 * max(r.length for r in plan.lines):
            return {0: "the file has lost its line ends, and its records differ in length"}
        return {}
    fit = start.fit(plan.layout)
    if plan.layout.detect and not (fit and not fit[0]) and (other := start.lookalike):
        raise ReadError(f"this is not a {input.format.name} file; it looks like {other}", line=1)
    return {0: faults.TITLE} if fit and fit[0] and not plan.expects(line) else {}
