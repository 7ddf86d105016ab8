"""Read a SPAN file without decoding the bulk of it: the lines of what is not wanted.

Those lines are framed and screened as all others are, and the first with each key is decoded.
"""

import operator
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, TypedDict

import attrs

from fixrec.catalog import FormatLike
from fixrec.document import Document
from fixrec.errors import check_choice
from fixrec.framing.chunks import Chunk
from fixrec.limits import Limits
from fixrec.plan.types import RecordType
from fixrec.reading.opening import Input, Options, decoded, open_input
from fixrec.reading.reader import Reader
from fixrec.reading.sources import Source
from fixrec.rules.joins import Joins
from fixrec.rules.listing import Listing
from fixrec.span.terms import span_classes

_PRODUCT = ("exchange", "product", "product_type", "underlying_product")
_KEYS = {
    "RiskArrayStart": _PRODUCT,
    "WideRiskArrayStart": _PRODUCT,
    "ArrayParameters": _PRODUCT,
    "TierSpread": ("combined_commodity",),
    "SeriesSpread": ("combined_commodity",),
    "InterCommoditySpread": ("legs",),
    "CombinationLeg": ("exchange", "combination_product", "product", "product_type"),
}
"""The lines that a file has many of, with the fields that say whether one is wanted."""

Wanted = Callable[[Any], bool]
"""Whether to read the records that have this one's key. Of `legs`, only the first counts."""


class SourceOptions(TypedDict, total=False):
    """As for `read`."""

    join: bool
    encoding: str | None
    member: str | None
    unpack: bool
    limits: Limits


@contextmanager
def sifted(
    source: Source | Document, format: FormatLike | None, options: SourceOptions, wanted: Wanted
) -> Iterator["Document | Sieve"]:
    """All the records of a file that are wanted, and perhaps others."""
    for name in options:
        check_choice("an option", name, SourceOptions.__annotations__)
    if isinstance(source, Document):
        span_classes(source.format, ())
        yield source
        return
    with open_input(source, format, Options(**options), held=True) as input:
        span_classes(input.format, ())
        yield Sieve(input, wanted)


class Sieve(Reader):
    def __init__(self, input: Input, wanted: Wanted) -> None:
        super().__init__(input)
        self.format, self._envelope = input.format, input.envelope
        self._wanted = wanted
        self._joins = self.plan.once(Joins)
        self._keys = {rtype: _key_of(rtype) for rtype in self.plan.lines if rtype.name in _KEYS}
        self._verdicts: dict[RecordType, dict[Any, bool]] = {rtype: {} for rtype in self._keys}

    def listing(self, chunk: Chunk) -> Listing:
        whole = super().listing(chunk)
        if whole.suspects or not whole.join or not (kept := self._kept(whole)):
            return whole
        return attrs.evolve(
            whole,
            lines=tuple([whole.lines[index] for index in kept]),
            types=[whole.types[index] for index in kept],
            numbers=[*(whole.numbers[index] for index in kept), whole.numbers[-1]],
            gaps=whole.gaps and [whole.gaps[index] for index in kept],
            notes={},
        )

    def _kept(self, listing: Listing) -> list[int] | None:
        """The lines of whole records. The last record is one of them, since it may be cut off.

        None if two records would be read as one, without those between them.
        """
        lines, types = listing.lines, listing.types

        def goes_on(first: int, second: int) -> bool:
            return self._joins.continues(types[first], lines[first], types[second], lines[second])

        kept: list[int] = []
        keep, before, last = True, None, len(lines) - 2
        for index, rtype in enumerate(types):
            if not (before and before.whole and before.next is rtype):  # the end of an array
                own = (
                    index >= last
                    or rtype not in self._keys
                    or self._wants_line(rtype, lines[index])
                )
                if own != keep and not (index and goes_on(index - 1, index)):
                    keep = own
                    if keep and kept and goes_on(kept[-1], index):
                        return None
            if keep:
                kept.append(index)
            before = rtype
        return kept

    def _wants_line(self, rtype: Any, line: bytes) -> bool:
        verdicts, key = self._verdicts[rtype], self._keys[rtype](line)
        if key not in verdicts:
            if not (record := decoded(self.plan, rtype, line)):
                return True  # so that the reader says what is wrong with it
            verdicts[key] = self._wanted(record)
        return verdicts[key]


def _key_of(rtype: RecordType) -> Callable[[bytes], Any]:
    members: list[Any] = [rtype.by_name[name] for name in _KEYS[rtype.name]]
    if rtype.name == "InterCommoditySpread":
        leg = members[0].slots[0].members
        members = [own for own in leg if own.name in ("exchange", "combined_commodity")]
    return operator.itemgetter(*(slice(*member.spans[0]) for member in members))
