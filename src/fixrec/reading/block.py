"""A chunk as numbered lines of known type, screened for faults that no field would show."""

import itertools
from collections.abc import Sequence

import attrs

from fixrec.compiler.rows import Row
from fixrec.errors import ReadError
from fixrec.framing.chunks import Chunk
from fixrec.limits import beyond
from fixrec.reading import faults, screening
from fixrec.reading.opening import Input

_TOO_LONG = "too long"
_GLUED = "no line end comes before this record, and it has no id to confirm that it is one"


@attrs.frozen
class Block:
    input: Input
    lines: tuple[bytes, ...]
    rows: list[Row | None]
    numbers: Sequence[int]
    """Each line's number, and then that of the line after the block."""
    gaps: list[bytes] | None = None
    suspects: dict[int, str] = attrs.Factory(dict)
    notes: dict[int, str] = attrs.Factory(dict)
    """Doubts about lines that are read all the same."""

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
    plan, splitter, frame = input.plan, input.splitter, input.frame
    lines, gaps = splitter.split(data := chunk.data)
    rows = plan.dispatch.many(lines)
    found: dict[int, str] = {}
    notes: dict[int, str] = {}
    (found if plan.layout.overflow == "error" else notes).update(
        screening.overflowing(plan, lines, rows)
    )
    if number == 1 + splitter.count_lines(frame.lead):
        found |= screening.first_line(input, lines[0], rows[0], chunk.last and gaps == [b""])
    found |= screening.shifted(input, data, lines, rows)
    if gaps and splitter.by_length:
        found.update(screening.cut_short(plan, lines))
    elif gaps:
        glued = (i + 1 for i, gap in enumerate(gaps[:-1]) if not gap)
        notes |= {i: _GLUED for i in glued if (row := rows[i]) and not row.ids}
    limit = input.options.limits.line_bytes
    for parts in (lines, gaps or ()) if len(data) > limit else ():
        if max(map(len, parts), default=0) > limit:
            found |= {index: _TOO_LONG for index, part in enumerate(parts) if len(part) > limit}
    if not gaps:
        return Block(input, lines, rows, range(number, number + len(lines) + 1), None, found, notes)
    if chunk.last:
        frame.tail, gaps[-1] = gaps[-1], frame.newline
    steps = (max(splitter.count_lines(gap), 1) for gap in gaps)
    numbers = list(itertools.accumulate(steps, initial=number))
    return Block(input, lines, rows, numbers, gaps, found, notes)
