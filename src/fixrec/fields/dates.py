"""Dates and times of day, by a pattern such as YYYYMMDD or HH:MM."""

import datetime
import functools
import re

import attrs

from fixrec.fields.kind import Invalid, expected, wrong_type

_TOKEN = re.compile("YYYY|YY|MM|DDD|DD|HH|SS")

DATE_PARTS = [{year, *day} for year in ("YYYY", "YY") for day in (["MM", "DD"], ["DDD"])]
TIME_PARTS = [{"HH", "MM"}, {"HH", "MM", "SS"}]


def is_pattern(pattern: str, choices: list[set[str]]) -> bool:
    """Whether it has one of these sets of parts, once each, and only separators besides."""
    parts = _TOKEN.findall(pattern)
    separated = re.fullmatch(r"[-/.: ]*", _TOKEN.sub("", pattern)) and pattern == pattern.strip()
    return bool(separated) and len(set(parts)) == len(parts) and set(parts) in choices


@functools.lru_cache(256)
def _regex(pattern: str) -> re.Pattern[str]:
    return re.compile(_TOKEN.sub(lambda m: f"(?P<{m[0]}>[0-9]{{{len(m[0])}}})", re.escape(pattern)))


def _parse(pattern: str, cell: str) -> dict[str, int]:
    if not (match := _regex(pattern).fullmatch(cell)):
        raise ValueError(cell)
    return {part: int(digits) for part, digits in match.groupdict().items()}


def _spell(pattern: str, **parts: int) -> str:
    return _TOKEN.sub(lambda token: str(parts[token[0]]).zfill(len(token[0])), pattern)


@attrs.frozen
class Date:
    pattern: str
    century: int

    @property
    def width(self) -> int:
        return len(self.pattern)

    def read(self, cell: str) -> datetime.date:
        try:
            parts = _parse(self.pattern, cell)
            year = parts.get("YYYY", self.century + (parts.get("YY", 0) - self.century) % 100)
            if "DDD" not in parts:
                return datetime.date(year, parts["MM"], parts["DD"])
            date = datetime.date(year, 1, 1) + datetime.timedelta(parts["DDD"] - 1)
            if date.year != year:
                raise ValueError(cell)
        except (ValueError, OverflowError):
            raise expected(f"a date as {self.pattern}", cell) from None
        return date

    def write(self, value: object) -> str:
        if not isinstance(value, datetime.date) or value != value:  # pandas' NaT is a date
            raise wrong_type("a datetime.date")
        if isinstance(value, datetime.datetime) and value.time() != datetime.time():
            raise Invalid("the field holds no time of day")
        year = value.year
        if "YYYY" not in self.pattern and not 0 <= year - self.century < 100:
            raise Invalid(f"two digits hold the years {self.century} to {self.century + 99}")
        day = value.timetuple().tm_yday
        return _spell(self.pattern, YYYY=year, YY=year % 100, MM=value.month, DD=value.day, DDD=day)


@attrs.frozen
class Time:
    pattern: str

    @property
    def width(self) -> int:
        return len(self.pattern)

    def read(self, cell: str) -> datetime.time:
        try:
            parts = _parse(self.pattern, cell)
            return datetime.time(parts["HH"], parts["MM"], parts.get("SS", 0))
        except ValueError:
            raise expected(f"a time as {self.pattern}", cell) from None

    def write(self, value: object) -> str:
        if not isinstance(value, datetime.time):
            raise wrong_type("a datetime.time")
        cell = _spell(self.pattern, HH=value.hour, MM=value.minute, SS=value.second)
        if self.read(cell) != value:
            raise Invalid(f"the field holds only {self.pattern}")
        return cell
