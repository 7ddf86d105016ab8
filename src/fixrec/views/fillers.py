"""Data in columns that no field claims, which is how a layout of the wrong edition shows."""

import functools
import itertools
import sys
from collections.abc import Iterator

import attrs

from fixrec.errors import quote
from fixrec.fields.build import Span
from fixrec.fields.kind import BLANKS, plural
from fixrec.plan.checks import columns
from fixrec.plan.plan import Plan
from fixrec.plan.sizes import Placement
from fixrec.plan.types import RecordType, merged
from fixrec.rules.listing import Listing


@functools.lru_cache(1024)
def _unclaimed(rtype: RecordType) -> list[Span]:
    """The runs of columns between what a line's type claims, and all that follows it."""
    edges = [0, *itertools.chain(*merged(sorted(rtype.claimed))), sys.maxsize]
    return [span for span in zip(edges[::2], edges[1::2], strict=True) if span[0] < span[1]]


def unclaimed_data(plan: Plan, rtype: RecordType, text: str) -> Iterator[tuple[Span, Span]]:
    """Each run of unclaimed columns that holds more than filler, and where in it the data lies."""
    idle = BLANKS + plan.filler
    for run, (start, stop) in _runs(rtype, text):
        if filled := text[start:stop].rstrip(idle):
            end = start + len(filled)
            yield run, (end - len(filled.lstrip(idle)), end)


def _runs(rtype: RecordType, text: str) -> Iterator[tuple[Span, Span]]:
    """Each run of unclaimed columns, and where it lies in this line."""
    if not rtype.moves:
        yield from ((run, run) for run in _unclaimed(rtype))
        return
    placement = Placement(rtype, text)
    for piece, (start, stop) in itertools.product(placement.pieces, _unclaimed(rtype)):
        if (first := max(start, piece.start)) < (end := min(stop, piece.stop)):
            yield (start, stop), placement.place((first, end))
    yield (rtype.length, sys.maxsize), (placement.size, sys.maxsize)


@attrs.define
class _Finding:
    span: Span
    line: int
    example: str
    count: int = 0


class Fillers:
    """A tally of unclaimed data over a file's lines."""

    def __init__(self) -> None:
        self._found: dict[tuple[str, Span], _Finding] = {}

    def add(self, listing: Listing) -> None:
        plan = listing.plan
        for line, rtype, number in zip(listing.lines, listing.types, listing.numbers, strict=False):
            if not rtype:
                continue
            text = plan.charset.view(line)
            for run, (start, stop) in unclaimed_data(plan, rtype, text):
                if not (found := self._found.get((rtype.name, run))):
                    cell = plan.charset.unview(text[start:stop])
                    example = cell.decode(plan.charset.encoding, "backslashreplace")
                    found = self._found[rtype.name, run] = _Finding((start, stop), number, example)
                found.span = min(found.span[0], start), max(found.span[1], stop)
                found.count += 1

    def report(self) -> list[str]:
        return [
            f"{name}, {columns(found.span)}: in no field, but filled on "
            f"{plural(found.count, 'line')}; line {found.line} has {quote(found.example)}"
            for (name, _), found in sorted(self._found.items())
        ]
