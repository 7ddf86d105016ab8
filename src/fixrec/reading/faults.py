"""What is wrong with a file, in words, and whether reading goes on."""

from collections.abc import Sequence

from fixrec.compiler.decode import Misread
from fixrec.compiler.rows import Row
from fixrec.errors import ReadError, quote
from fixrec.limits import beyond
from fixrec.reading.opening import Input

EXCERPT = "to read an excerpt, pass join=False"


class Problems:
    """The problems of one file, up to a limit."""

    def __init__(self, input: Input) -> None:
        self.found: list[ReadError] = []
        self._input = input
        self._keep = input.options.on_error == "keep"
        self._limits = input.options.limits
        self._faults = self._notes = 0

    def fault(self, error: ReadError) -> None:
        """Something that stops a read, unless bad lines are kept."""
        if other := self._input.other_format:
            error.reason += f" (the file looks like {other})"
        if not self._keep:
            raise error
        if (faults := self._faults + 1) > self._limits.problems:
            reason = beyond(self._limits, "problems", "over {} lines are bad")
            raise ReadError(f"{reason}; the last: {error.reason}", line=error.line)
        self._faults = faults
        self._add(error)

    def note(self, error: ReadError) -> None:
        """Something that never stops a read."""
        self._notes += 1
        if self._notes <= self._limits.problems:
            self._add(error)
        elif self._notes == self._limits.problems + 1:
            reason = beyond(self._limits, "problems", "problems after the first {} are left out")
            self._add(ReadError(reason, line=error.line))

    def of_whole(self, error: ReadError) -> None:
        """Something that is a fault in a whole file, and is to be expected in an excerpt."""
        if self._input.options.join:
            self.fault(error)
        else:
            self.note(error)

    def _add(self, error: ReadError) -> None:
        error.source = self._input.name
        self.found.append(error)


def line_error(reason: str, number: int, line: bytes, row: Row | None = None) -> ReadError:
    return ReadError(reason, line=number, record=row.name if row else None, raw=line[:1024])


def field_error(
    input: Input, fault: Misread, row: Row, lines: Sequence[bytes], numbers: Sequence[int]
) -> ReadError:
    charset = input.plan.charset
    index, (start, stop) = row.locate(fault.span)
    text = charset.view(lines[index])
    cut = f"; the line ends at column {len(text)}, so it may be cut off" * (len(text) < stop)
    return ReadError(
        fault.reason + cut,
        line=numbers[index],
        columns=(start + 1, stop),
        record=(row.whole if row.whole and input.options.join else row).name,
        field=fault.path,
        raw=charset.unview(text[start:stop]),
    )


def unknown_type(input: Input, number: int, line: bytes) -> ReadError:
    text = input.plan.charset.view(line)
    return line_error(f"unknown record type: the line starts {quote(text, 12)}", number, line)
