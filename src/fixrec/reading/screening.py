"""Faults of a line that none of its fields would show."""

from collections.abc import Iterator, Sequence

from fixrec.compiler.decode import Misread
from fixrec.compiler.plan import Plan
from fixrec.compiler.rows import Row
from fixrec.errors import ReadError, quote
from fixrec.fields.kind import BLANKS, plural
from fixrec.framing.encodings import is_resaved
from fixrec.reading.opening import Input
from fixrec.reading.recognition import TABS

Rows = Sequence[Row | None]


def forbidden_tab(input: Input) -> bytes:
    plan = input.plan
    return b"" if plan.shape.binary or plan.layout.tabs == "data" else plan.charset.unview("\t")


def may_be_resaved(input: Input) -> bool:
    plan = input.plan
    exempt = plan.shape.binary or plan.charset.ebcdic or plan.charset.encoding == "utf-8"
    return not (exempt or input.options.encoding or input.frame.outer)


def shifted(input: Input, data: bytes, lines: Sequence[bytes], rows: Rows) -> dict[int, str]:
    """Lines whose columns have moved, so that they might decode to wrong values."""
    found: dict[int, str] = {}
    plan, tab = input.plan, forbidden_tab(input)
    resaved = may_be_resaved(input) and not data.isascii()
    if not resaved and not (tab and tab in data):
        return found
    for index, (line, row) in enumerate(zip(lines, rows, strict=True)):
        if tab and tab in line:
            meant = row or plan.dispatch.one(line.replace(tab, plan.charset.blank))
            if meant and "\t" in plan.charset.view(line)[: meant.extent]:
                found[index] = f"{TABS} (or, if they are data, say tabs: data in the layout)"
        elif resaved and row and not line[: row.extent].isascii():  # noqa: SIM102
            if is_resaved(line, plan.charset):
                what = f"the text is UTF-8, not {plan.charset.encoding}, which shifts columns"
                found[index] = f'{what}; pass encoding="utf-8"'
    return found


def cut_short(plan: Plan, lines: Sequence[bytes]) -> Iterator[tuple[int, str]]:
    """Where only their length parts records, a short one is cut."""
    length = plan.shape.length or 0
    for index, line in enumerate(lines):
        if (size := len(plan.charset.view(line))) < length:
            yield index, f"the record is cut off after {plural(size, 'column')} of {length}"


def overflowing(plan: Plan, lines: Sequence[bytes], rows: Rows) -> Iterator[tuple[int, str]]:
    """Lines with something wrong past their record's length."""
    pairs = enumerate(zip(lines, rows, strict=True))
    for index, line, row in [(i, x, row) for i, (x, row) in pairs if row and len(x) > row.length]:
        if reason := overflow(plan, line, row):
            yield index, reason


def overflow(plan: Plan, line: bytes, row: Row) -> str | None:
    text = plan.charset.view(line)[row.length :]
    if not text.strip(BLANKS):
        return None
    if plan.layout.overflow == "error":
        return f"{quote(text)} stands past the record's length, {row.length}"
    rest = plan.charset.unview(text)
    (other,) = plan.dispatch.many([rest])
    if not other or not other.ids:
        return None
    try:
        plan.decode(other, (rest,))
    except Misread:
        return None
    return f"what follows column {row.length} reads as a {other.name}; a line end may be lost"


def first_line(input: Input, line: bytes, row: Row | None, unended: bool) -> dict[int, str]:
    """Catch the file that would otherwise come out as one record, or as unknown lines."""
    plan, start = input.plan, input.start
    if row:
        size = len(plan.charset.view(line).rstrip(BLANKS))
        if unended and len(plan.lines) > 1 and size > 2 * max(r.length for r in plan.lines):
            return {0: "the file has lost its line ends, and its records differ in length"}
        return {}
    if other := input.other_format:
        raise ReadError(f"this is not a {input.format.name} file; it looks like {other}", line=1)
    fit = start.fit(plan.layout)
    if fit and fit[0] and not plan.expects(line):
        return {0: 'a title line stands above the header; remove it, or pass on_error="keep"'}
    return {}


def may_be_title(input: Input, row: Row) -> bool:
    """For a first line that has a known type, and does not read as it."""
    fit = input.start.fit(input.plan.layout)
    return bool(fit and fit[0]) or (not row.parts[0].ids and len(input.start.lines) > 1)
