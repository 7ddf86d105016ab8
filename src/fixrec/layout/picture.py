"""COBOL pictures."""

import re

import attrs

from fixrec.errors import quote
from fixrec.layout.nodes import fail

MAX_DIGITS = 38

_RUN = re.compile(r"(.)\(([0-9]{1,7})\)")
_TEXT = re.compile(r"(?:[XA](?:\([0-9]{1,7}\))?)+")
_NUMBER = re.compile(
    r"(?P<lead>S|\++|-+)?(?P<whole>Z*9*)(?:(?P<point>[V.,])(?P<decimals>9*))?(?P<trail>[+-])?"
)


@attrs.frozen
class Picture:
    """What a picture says. `size` counts the characters of text, or the digits of a number."""

    size: int
    numeric: bool = False
    scale: int = 0
    signed: bool = False
    point: str = ""
    lead: str = ""
    trail: str = ""
    blank_padded: bool = False

    @property
    def width(self) -> int:
        return self.size + len(self.point + self.lead + self.trail)

    @property
    def plain(self) -> bool:
        """Whether it is written as digits alone."""
        return self.numeric and self.width == self.size and not self.blank_padded


def parse_picture(text: str, where: str) -> Picture:
    upper = text.upper()
    runs = [int(count) for _, count in _RUN.findall(upper)]
    if all(runs) and _TEXT.fullmatch(upper):
        return Picture(sum(runs) + len(_RUN.sub("", upper)))
    if sum(runs) > 2 * MAX_DIGITS or not all(runs):
        match = None
    else:
        match = _NUMBER.fullmatch(_RUN.sub(lambda run: run[1] * int(run[2]), upper))
    if match and not (match["lead"] and match["trail"]):
        lead, whole, point, decimals, trail = match.groups("")
        size = len(lead[1:] + whole + decimals)
        if 0 < size <= MAX_DIGITS:
            return Picture(
                size,
                numeric=True,
                scale=len(decimals),
                signed=lead == "S",
                point=point.strip("V"),
                lead=lead[:1].strip("S"),
                trail=trail,
                blank_padded=len(lead) > 1 or "Z" in whole,
            )
    fail(
        where,
        f"bad picture {quote(text)}: write X(6) for text, and 9(4), 9(3)V99, S9(7)V99 or "
        f"-9(5).99 for a number of up to {MAX_DIGITS} digits",
    )
