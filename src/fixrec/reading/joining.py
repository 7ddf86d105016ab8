"""Make records of the lines that belong together, and report those that do not fit."""

from collections.abc import Iterator
from typing import Any

from fixrec.compiler.decode import Misread
from fixrec.compiler.records import Record, attach
from fixrec.compiler.rows import Leaf, Row, cell_of, leaves
from fixrec.errors import ReadError
from fixrec.fields.kind import BLANKS
from fixrec.reading import faults
from fixrec.reading.block import Block
from fixrec.reading.faults import EXCERPT, Problems
from fixrec.reading.opening import Input

Taken = tuple[Record | None, int, int]
"""A record, or None for a bad line, and the range of lines that it stands for."""


def join_parts(
    input: Input, problems: Problems, block: Block, start: int, stop: int
) -> Iterator[Taken]:
    """A record of one line, or of a fixed series of lines."""
    row, numbers = _row(block, start), block.numbers
    whole = row.whole if input.options.join else None
    if input.options.join and row.head:
        before = f"line {numbers[start] - 1} is not its" if numbers[start] > 1 else "it lacks its"
        reason = f"{before} {row.head.name}; {EXCERPT}"
        problems.fault(faults.line_error(reason, numbers[start], block.lines[start], row))
    elif whole and stop - start == len(whole.parts):
        if not any(index in block.suspects for index in range(start, stop)):
            yield from _whole(input, problems, block, start, stop)
            return
    elif whole:
        records = list(_each(input, problems, block, start, stop))
        last, lacking = _row(block, stop - 1), whole.parts[stop - start]
        reason = f"no {lacking.name} follows it, so the file may be cut off; {EXCERPT}"
        problems.fault(faults.line_error(reason, numbers[stop - 1], block.lines[stop - 1], last))
        yield from records
        return
    for taken in _each(input, problems, block, start, stop):
        if taken[0] and input.options.join and not row.head:
            _check_counts(input, problems, block, taken[1], [taken[0]])
        yield taken


def _whole(input: Input, problems: Problems, block: Block, start: int, stop: int) -> list[Taken]:
    whole = _row(block, start).whole
    assert whole
    lines, numbers = block.lines[start:stop], block.numbers[start:stop]
    try:
        record = input.plan.decode(whole, lines)
    except Misread as fault:
        error = faults.field_error(input, fault, whole, lines, numbers)
    else:
        _check_counts(input, problems, block, start, [record], whole)
        return [(record, start, stop)]
    if error.field in whole.spec.same and _is_good(input, block, start, stop):
        error.reason = f"does not match line {numbers[0]}: {error.reason}; {EXCERPT}"
    problems.fault(error)
    return list(_each(input, problems, block, start, stop, reported=error.line))


def _is_good(input: Input, block: Block, start: int, stop: int) -> bool:
    try:
        for index in range(start, stop):
            input.plan.decode(_row(block, index), block.lines[index : index + 1])
    except Misread:
        return False
    return True


def join_list(
    input: Input, problems: Problems, block: Block, start: int, stop: int
) -> Iterator[Taken]:
    """A record whose repeat goes on in further lines. It is joined up to the first bad one."""
    row = _row(block, start)
    later = row.next
    assert later
    assert later.list
    counters = [member.name for member in later.members if member.spec.sequence]
    good: list[Any] = []
    rest = _each(input, problems, block, start, stop)
    spoiled: list[Taken] = []
    for record, index, _ in rest:
        if record and good:
            for name in counters:
                if (found := getattr(record, name)) != len(good):
                    reason = f"expected number {len(good)} after line {block.numbers[index - 1]}"
                    fault = error_at(
                        input, block, index, name, f"{reason}, found {found}; {EXCERPT}"
                    )
                    problems.fault(fault)
                    spoiled = [(record, index, index + 1)]
            if later is row:
                _check_agreement(input, problems, block, start, index, good[0], record)
        if not record or spoiled:
            spoiled = [(record, index, index + 1), *rest]
            break
        good.append(record)
    if good:
        if input.options.join and not spoiled:
            _check_counts(input, problems, block, start, good)
        name, end = later.list.name, start + len(good)
        attach(good[0], name, [getattr(record, name) for record in good], block.lines[start:end])
        yield good[0], start, end
    yield from spoiled


def _row(block: Block, index: int) -> Row:
    row = block.rows[index]
    assert row
    return row


def _each(
    input: Input, problems: Problems, block: Block, start: int, stop: int, reported: int | None = 0
) -> Iterator[Taken]:
    """Each line as a record of its own."""
    for index in range(start, stop):
        row, lines, record = _row(block, index), block.lines[index : index + 1], None
        error = block.suspect(index) if block.suspects else None
        try:
            record = None if error else input.plan.decode(row, lines)
        except Misread as fault:
            error = faults.field_error(input, fault, row, lines, block.numbers[index : index + 1])
            if error.line == 1 and _looks_like_title(input, row):
                error.reason += "; if this is a title line, remove it"
        if error and error.line != reported:
            problems.fault(error)
        yield record, index, index + 1


def _looks_like_title(input: Input, row: Row) -> bool:
    fit = input.start.fit(input.plan.layout)
    return bool(fit and fit[0]) or (not row.ids and len(input.start.lines) > 1)


def error_at(input: Input, block: Block, index: int, name: str, reason: str) -> ReadError:
    """An error about a field of one line."""
    row = _row(block, index)
    fault = Misread(reason, name, row.by_name[name].spans[0])
    return faults.field_error(input, fault, row, [block.lines[index]], [block.numbers[index]])


def _check_agreement(
    input: Input, problems: Problems, block: Block, start: int, index: int, first: Any, record: Any
) -> None:
    """A continuation line repeats the first line's values, or leaves them blank."""
    row = _row(block, index)
    text = input.plan.charset.view(block.lines[index])
    for member in row.members:
        found, wanted = getattr(record, member.name), getattr(first, member.name)
        if found == wanted or member is row.list or member.name in row.counters:
            continue
        if any(cell_of(leaf.spans, text).strip(BLANKS) for _, leaf in leaves(member)):
            shown = f"{found} here" if isinstance(member, Leaf) else "other values here"
            reason = f"{shown} contradicts line {block.numbers[start]}, whose {wanted} is used"
            problems.note(error_at(input, block, index, member.name, reason))


def _check_counts(
    input: Input,
    problems: Problems,
    block: Block,
    start: int,
    records: list[Any],
    row: Row | None = None,
) -> None:
    """A count may be that of its own line's items, or of all the record's."""
    row = row or _row(block, start)
    for name, counted in row.counters.items():
        if not (count := row.leaf(name).spec.count):
            continue
        total = sum(len(getattr(record, counted)) for record in records)
        for index, record in enumerate(records if row.next is row else records[:1], start):
            own = len(getattr(record, counted)) if row.next is row else total
            if (stated := getattr(record, name)) not in (None, own, total):
                line = index + row.locate(row.leaf(name).spans[0])[0]
                error = error_at(
                    input, block, line, name, f"counts {stated} {counted}; there are {total}"
                )
                (problems.note if count.lenient else problems.fault)(error)
