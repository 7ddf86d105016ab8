"""Faults of a line that none of its fields would show."""

import itertools
import operator
import sys
from collections.abc import Iterator, Sequence
from decimal import Decimal

from fixrec.codecs.decode import peek
from fixrec.errors import ReadError, option, quote
from fixrec.fields.build import value_type
from fixrec.fields.kind import BLANKS, Invalid, plural
from fixrec.framing.encodings import is_resaved
from fixrec.framing.skipping import line_ends
from fixrec.framing.splitting import CTRL_Z
from fixrec.framing.walking import Walker
from fixrec.layout.picture import parse_picture
from fixrec.plan.plan import Plan
from fixrec.plan.sizes import Placement
from fixrec.plan.types import Leaf, RecordType, Repeat, leaves
from fixrec.reading.opening import Input, decoded
from fixrec.reading.recognition import TABS

RecordTypes = Sequence[RecordType | None]
Lines = Sequence[bytes]
Findings = Iterator[tuple[int, str]]
"""The index of a line, and what is wrong with it."""


def forbidden_tab(input: Input) -> bytes:
    plan = input.plan
    return b"" if plan.framing.binary or plan.layout.tabs == "data" else plan.charset.unview("\t")


def may_be_resaved(input: Input) -> bool:
    plan = input.plan
    exempt = plan.framing.binary or plan.charset.ebcdic or plan.charset.encoding == "utf-8"
    return not (exempt or input.options.encoding or input.envelope.outer)


def shifted(input: Input, data: bytes, lines: Lines, rtypes: RecordTypes) -> dict[int, str]:
    """Lines whose columns have moved, so that they might decode to wrong values."""
    found: dict[int, str] = {}
    plan, tab = input.plan, forbidden_tab(input)
    resaved = may_be_resaved(input) and not data.isascii()
    if not resaved and not (tab and tab in data):
        return found
    for index, (line, rtype) in enumerate(zip(lines, rtypes, strict=True)):
        if _is_trusted(input, line):
            own = plan.framing.claimed(line)
            if not (tab and tab in own) and (own.isascii() or not resaved):
                continue
        if tab and tab in line:
            meant = rtype or plan.dispatch.one(line.replace(tab, plan.charset.blank))
            if meant and "\t" in plan.charset.view(line)[: meant.extent]:
                found[index] = f"{TABS} (or, if they are data, say tabs: data in the layout)"
        elif resaved and rtype and not line[: rtype.extent].isascii():  # noqa: SIM102
            if is_resaved(line, plan.charset):
                what = f"the text is UTF-8, not {plan.charset.encoding}, which shifts columns"
                found[index] = f"{what}; pass " + option("encoding", "utf-8")
    return found


def _is_trusted(input: Input, line: bytes) -> bool:
    """Whether a line's columns are known to be in place, whatever the unclaimed ones hold."""
    splitter = input.splitter
    stated = splitter.by_length or input.plan.layout.line_end is not None
    if isinstance(splitter, Walker):
        return True
    return stated and len(input.plan.charset.view(line)) == splitter.exact


def inner_ends(input: Input, lines: Lines) -> Findings:
    """Line ends that were taken as data, and may not be."""
    framing, splitter = input.plan.framing, input.splitter
    stops = framing.charset.breaks + CTRL_Z
    for index, line in enumerate(lines):
        if splitter.by_length and framing.claims_any(line, stops):
            yield index, "a field holds a line end or Ctrl-Z, so the record may be cut or shifted"
        elif not splitter.by_length and framing.newline and splitter.newline in line:
            yield index, "a line end in unclaimed columns is taken as data; it may part two records"


def cut_number(input: Input, line: bytes, rtype: RecordType) -> str | None:
    """For a last line that, unlike the others, has no line end."""
    if not (record := decoded(input.plan, rtype, line)):
        return None
    text = input.plan.charset.view(line)
    size, placement = len(text), Placement(rtype, text)
    untrimmed = input.splitter.usual == rtype.length
    present = (m for m in rtype.members if not m.when or m.when.holds_of(record))
    for path, leaf in (found for member in present for found in leaves(member)):
        if value_type(leaf.kind) not in (int, Decimal) or not placement.has(leaf.spans[0]):
            continue
        columns = {column for span in leaf.spans for column in range(*placement.place(span))}
        if {size - 1, size} <= columns:
            return f"the file ends inside {path}, at column {size}, so it may be cut off"
        if min(columns) >= size and (untrimmed or _is_zero_as_blanks(leaf)):
            return f"the file ends before {path}, at column {size}, so it may be cut off"
    return None


def _is_zero_as_blanks(leaf: Leaf) -> bool:
    spec = leaf.spec
    return bool(spec.pic) and parse_picture(str(spec.pic), spec.where).blank_zero


def slid(input: Input) -> Iterator[str]:
    """Repeats that keep their room in the layout, and give it up in the file's first lines."""
    plan = input.plan
    tables = [
        (rtype, member)
        for rtype in plan.lines
        for member in rtype.members[:-1]
        if isinstance(member, Repeat) and member.spec.counted_by and not rtype.moves
    ]
    lines = input.first_lines if tables else []
    typed = list(zip(plan.dispatch.many(lines), lines, strict=True))
    for rtype, repeat in tables:
        own = (plan.charset.view(line) for found, line in typed if found is rtype)
        if any(_has_slid(text, rtype, repeat) for text in own):
            yield (
                f"a short {rtype.name} has data in the unused slots of {repeat.name}; "
                'if they take no room, so that later fields move left, say "slides: true"'
            )


def _has_slid(text: str, rtype: RecordType, repeat: Repeat) -> bool:
    count = peek(rtype.leaf(str(repeat.spec.counted_by)), text)
    if not isinstance(count, int):
        return False
    start, stop = repeat.room(count, len(repeat.slots))
    return len(text) <= rtype.length - (stop - start) and bool(text[start:stop].strip(BLANKS + "0"))


def cut_short(plan: Plan, lines: Lines) -> Findings:
    """Where only their length parts records, a short one is cut."""
    length = plan.framing.length or 0
    for index, line in enumerate(lines):
        if (size := len(plan.charset.view(line))) < length:
            yield index, f"the record is cut off after {plural(size, 'column')} of {length}"


def incomplete(input: Input, lines: Lines, rtypes: RecordTypes) -> Findings:
    """Records of a walk that stop short. Behind a prefix, only text may have been trimmed."""
    plan, framing = input.plan, input.plan.framing
    if framing.prefix and not framing.binary:
        return
    for index in range(0 if framing.prefix else len(lines) - 1, len(lines)):
        line, rtype = lines[index], rtypes[index]
        if not rtype or (len(line) >= rtype.length and framing.prefix):
            continue
        try:
            size, wanted = len(line), framing.size_of(line)
        except Invalid:
            continue  # the decoder names the field
        if size < wanted and (not framing.prefix or _lacks_binary(plan, line, rtype)):
            yield index, f"the record is cut off after {plural(size, 'byte')} of {wanted}"


def _lacks_binary(plan: Plan, line: bytes, rtype: RecordType) -> bool:
    """Blanks stand in for what a short line lacks, and in a binary field they are a number."""
    cut = [
        member
        for member in rtype.members
        for _, leaf in leaves(member)
        if leaf.spec.is_binary and (rtype.moves or max(leaf.spans)[1] > len(line))
    ]
    if not cut or not (record := decoded(plan, rtype, line)):
        return bool(cut)
    return any(not member.when or member.when.holds_of(record) for member in cut)


def skipped_records(input: Input) -> Findings:
    """Title lines, by their numbers, that are more likely records."""
    plan = input.plan
    for number, line in enumerate(line_ends(plan.framing).split(input.envelope.titles or b""), 1):
        rtype = plan.dispatch.one(line) if line.strip(plan.charset.blank) else None
        if rtype and (record := decoded(plan, rtype, line)):
            values = (getattr(record, member.name) for member in rtype.members)
            if any(value and not isinstance(value, str | tuple) for value in values):
                yield number, f'"skip" passes over this line, which reads as a {rtype.name}'


def overflowing(input: Input, lines: Lines, rtypes: RecordTypes) -> Findings:
    """Lines with something wrong past their record's length."""
    lengths = {rtype: rtype.length if rtype else sys.maxsize for rtype in set(rtypes)}
    longer = map(operator.gt, map(len, lines), map(lengths.__getitem__, rtypes))
    for index in itertools.compress(itertools.count(), longer):
        if (rtype := rtypes[index]) and (reason := overflow(input, lines[index], rtype)):
            yield index, reason


def two_records(input: Input) -> int:
    """The columns of two records. A layout that states no length may claim only a line's start."""
    plan = input.plan
    longest = max(rtype.length for rtype in plan.lines)
    if plan.framing.length or plan.layout.length or all(rtype.spec.length for rtype in plan.lines):
        return 2 * longest
    return 2 * max(longest, input.splitter.usual)


def overflow(input: Input, line: bytes, rtype: RecordType) -> str | None:
    plan = input.plan
    text = plan.charset.view(line)[rtype.length :]
    if not text.strip(BLANKS):
        return None
    if plan.layout.overflow == "error":
        return f"{quote(text)} stands past the record's length, {rtype.length}"
    if isinstance(input.splitter, Walker):
        return None
    if other := _identified(plan, plan.charset.unview(text)):
        return f"what follows column {rtype.length} reads as a {other.name}; a line end may be lost"
    if (size := rtype.length + len(text)) >= two_records(input):
        what = f"the line has {size:,} columns, enough for two records or more"
        return f"{what}; a line end may be lost, or the layout needs its length and line_end"
    return None


def _identified(plan: Plan, line: bytes) -> RecordType | None:
    """The type of a line that has an id, and reads well."""
    (rtype,) = plan.dispatch.many([line])
    return rtype if rtype and rtype.ids and decoded(plan, rtype, line) else None


def first_line(
    input: Input, line: bytes, rtype: RecordType | None, unended: bool
) -> dict[int, str]:
    """Catch the file that would otherwise come out as one record, or as unknown lines."""
    plan, start = input.plan, input.start
    if rtype:
        size = len(plan.charset.view(line).rstrip(BLANKS))
        if (
            unended
            and not isinstance(input.splitter, Walker)
            and len(plan.lines) > 1
            and size > 2 * max(r.length for r in plan.lines)
        ):
            return {0: "the file has lost its line ends, and its records differ in length"}
        return {}
    if other := input.other_format:
        raise ReadError(f"this is not a {input.format.name} file; it looks like {other}", line=1)
    fit = start.fit(plan.layout)
    if fit and fit[0] and not plan.expects(line):
        advice = option("on_error", "keep", ', or pass on_error="keep"')
        return {0: "a title line stands above the header; remove it" + advice}
    return {}


def may_be_title(input: Input, rtype: RecordType) -> bool:
    """For a first line that has a known type, and does not read as it."""
    fit = input.start.fit(input.plan.layout)
    return bool(fit and fit[0]) or (not rtype.parts[0].ids and len(input.start.lines) > 1)
