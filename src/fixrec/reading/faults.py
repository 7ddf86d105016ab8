"""What is wrong with a file, in words, and whether reading goes on."""

from collections.abc import Sequence

from fixrec.compiler.decode import Misread
from fixrec.compiler.rows import Row
from fixrec.errors import ReadError, quote
from fixrec.fields.kind import plural
from fixrec.framing.encodings import is_resaved
from fixrec.limits import beyond
from fixrec.reading.opening import Input
from fixrec.reading.recognition import TABS

TITLE = 'a title line stands above the header; remove it, or pass on_error="keep"'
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
        other = self._input.start.lookalike
        if other and other != self._input.format.name and self._input.plan.layout.detect:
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


def may_be_suspect(input: Input, data: bytes) -> bool:
    """Whether some line in a chunk could be tabbed or re-saved."""
    tab = forbidden_tab(input)
    return bool(tab and tab in data) or (may_be_resaved(input) and not data.isascii())


def forbidden_tab(input: Input) -> bytes:
    plan = input.plan
    return b"" if plan.shape.binary or plan.layout.tabs == "data" else plan.charset.unview("\t")


def may_be_resaved(input: Input) -> bool:
    plan = input.plan
    exempt = plan.shape.binary or plan.charset.ebcdic or plan.charset.encoding == "utf-8"
    return not (exempt or input.options.encoding or input.frame.outer)


def suspects(input: Input, lines: Sequence[bytes], rows: Sequence[Row | None]) -> dict[int, str]:
    """Lines whose columns have moved, so that they might decode to wrong values."""
    found = {}
    plan, tab, resaved = input.plan, forbidden_tab(input), may_be_resaved(input)
    for index, (line, row) in enumerate(zip(lines, rows, strict=True)):
        if tab and tab in line:
            meant = row or plan.dispatch.one(line.replace(tab, plan.charset.blank))
            if meant and tab in line[: meant.extent]:
                found[index] = f"{TABS} (or, if they are data, say tabs: data in the layout)"
        elif resaved and row and not line[: row.extent].isascii():  # noqa: SIM102
            if is_resaved(line, plan.charset):
                found[index] = (
                    f"the text is UTF-8, not {plan.charset.encoding}, which shifts columns; pass "
                    'encoding="utf-8"'
                )
    return found


def cut_record(input: Input, line: bytes) -> str | None:
    """Where only their length parts records, a short one is cut."""
    size, length = len(input.plan.charset.view(line)), input.plan.shape.length or 0
    if size >= length:
        return None
    return f"the record is cut off after {plural(size, 'column')} of {length}"
