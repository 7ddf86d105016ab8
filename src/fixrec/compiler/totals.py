"""Counts and sums that run over many records. The reader and the writer keep the same ledger."""

import collections
from collections.abc import Iterable, Iterator
from decimal import Decimal
from typing import Any, NamedTuple

import attrs

from fixrec.compiler.lines import build_test, plain_leaf
from fixrec.compiler.links import row_named
from fixrec.compiler.rows import Leaf, Row, Test
from fixrec.fields.build import present, refuse, value_type
from fixrec.fields.decimals import EXACT, Number
from fixrec.layout.model import Total
from fixrec.layout.nodes import fail

MOST_PADDING = 1000


@attrs.frozen(cache_hash=True)
class Tally:
    """What is added up. Fields that state the same tally share it."""

    of: tuple[str, ...]
    """Types of line; none for all."""
    field: str | None
    since: str | None
    when: Test | None

    @property
    def needs_values(self) -> bool:
        return bool(self.field or self.when)


@attrs.frozen
class Rule:
    leaf: Leaf
    total: Total
    tally: Tally

    def derive(self, amount: Decimal) -> int | Decimal:
        total, number = self.total, present(self.leaf.kind)
        if total.per:
            amount = Decimal(-(-int(amount) // total.per))
        if (total.min and amount < total.min) or (total.max and amount > total.max):
            amount = Decimal(0)
        if total.wrap and isinstance(number, Number):
            amount = EXACT.remainder(amount, 10 ** (number.digits - number.scale))
        return int(amount) if value_type(number) is int and amount == int(amount) else amount


def build_rules(rows: dict[str, Row]) -> dict[str, list[Rule]]:
    """The totals that each type of line states."""
    lines = {name: row for name, row in rows.items() if not row.joined}
    rules: dict[str, list[Rule]] = {}
    for row in lines.values():
        for leaf in row.members:
            total = leaf.spec.count or leaf.spec.sum
            if total and isinstance(leaf, Leaf) and leaf.name not in row.counters:
                if row.next or row.head:
                    fail(total.where, "a total must stand in a record of one line")
                rules.setdefault(row.name, []).append(Rule(leaf, total, _tally(leaf, total, lines)))
    for row in (row for row in rows.values() if row.spec.pads_to):
        if row.members or not rules or (row.spec.pads_to or 0) > MOST_PADDING:
            what = "a record without values, in a format with a count"
            fail(row.spec.where, f'"pads_to" is up to {MOST_PADDING}, and for {what}')
    return rules


def _tally(leaf: Leaf, total: Total, lines: dict[str, Row]) -> Tally:
    where, summed = total.where, leaf.spec.sum is not None
    refuse(leaf.spec, ("when", "unless", *(("count",) * summed)), "to this total")
    if summed != (total.field is not None) or (summed and total.per):
        fail(where, 'a "sum" needs a "field"; a "count" has none, and only a count has "per"')
    rows = [] if total.of == ("all",) else [row_named(name, lines, where) for name in total.of]
    if total.since and row_named(total.since, lines, where).head:
        fail(where, f"{total.since} is a continuation line, and cannot start a batch")
    if not rows and (summed or total.when is not None):
        fail(where, '"field" and "when" need the record types named under "of"')
    tests = set()
    for row in rows if summed or total.when is not None else ():
        if row.head or row.next is row:
            fail(where, f"{row.name} is or has a continuation line, so its values are not added")
        if total.field:
            field = plain_leaf(total.field, row.by_name, where)
            derived = field.spec.count or field.spec.sum or field.name in row.counters
            if derived or value_type(field.kind) not in (int, Decimal):
                fail(where, f"{row.name}.{total.field} must be a number that is not derived")
        if total.when is not None:
            tests.add(build_test(total.when, row.by_name, where))
    if len(tests) > 1:
        fail(where, 'the fields under "when" must have one type in all of these records')
    test = tests.pop() if tests else None
    return Tally(tuple(dict.fromkeys(row.name for row in rows)), total.field, total.since, test)


class Standing(NamedTuple):
    """What a total comes to. It is not `known` if a line that it covers could not be read."""

    value: int | Decimal
    known: bool
    amount: Decimal | int
    """Before it is rounded up, wrapped or bounded."""


@attrs.define
class _Account:
    tally: Tally
    due: bool
    """Whether a record has yet to state it."""
    start: dict[str | None, int] = attrs.Factory(dict)
    stated: dict[str | None, int] = attrs.Factory(dict)
    amount: Decimal = Decimal(0)
    known: bool = True


class Ledger:
    """Follows one file. Every line is entered once, in order."""

    def __init__(self, rules: dict[str, list[Rule]]) -> None:
        self.rules = rules
        self.lines: collections.defaultdict[str | None, int] = collections.defaultdict(int)
        self._stated_by = {rule.tally: name for name, own in rules.items() for rule in own}
        self._accounts = {tally: _Account(tally, not tally.since) for tally in self._stated_by}
        self.summing: dict[str | None, list[Tally]] = {}
        """The tallies that need the values of each type of line."""
        for tally in self._accounts:
            for name in tally.of if tally.needs_values else ():
                self.summing.setdefault(name, []).append(tally)
        self.marks = {*rules, *(tally.since for tally in self._accounts if tally.since)}
        """The types of line that start a batch or state a total."""

    def enter(self, name: str | None, record: Any, count: int = 1) -> None:
        """Enter lines of one type, with their record if it could be read."""
        self.lines[name] += count
        for tally in self.summing.get(name, ()):
            if record is None:
                self._accounts[tally].known = False
            elif not tally.when or tally.when.holds_of(record):
                value = getattr(record, tally.field) if tally.field else 1
                self.add(tally, value or 0)

    def add(self, tally: Tally, amount: int | Decimal) -> None:
        account = self._accounts[tally]
        account.amount = EXACT.add(account.amount, amount)

    def open_batch(self, name: str) -> str | None:
        """Call before a line is entered. Returns the type of line that the last batch lacks."""
        opened = [a for a in self._accounts.values() if a.tally.since == name]
        opened = [a for a in opened if self._stated_by[a.tally] != name]
        missing = next(self._unstated(opened), None)
        for account in opened:
            self._restart(account, due=True)
        return missing

    def settle(self, name: str) -> dict[str, Standing]:
        """Call after a line is entered. Returns what its totals should be."""
        rules = self.rules.get(name, [])
        standings = {rule.leaf.name: self._standing(rule) for rule in rules}
        for account in (self._accounts[rule.tally] for rule in rules):
            account.due, account.stated = False, dict(self.lines)
            if account.tally.since == name:
                self._restart(account, due=False)
        return standings

    def missing(self) -> str | None:
        """At the end of the file: a type of line that should still have come."""
        return next(self._unstated(list(self._accounts.values())), None)

    def _restart(self, account: _Account, due: bool) -> None:
        lines = dict(self.lines)
        self._accounts[account.tally] = _Account(account.tally, due, lines, lines)

    def _standing(self, rule: Rule) -> Standing:
        account = self._accounts[rule.tally]
        if rule.tally.needs_values:
            return Standing(rule.derive(account.amount), account.known, account.amount)
        names: Iterable[str | None] = rule.tally.of or self.lines
        count = sum(self.lines[name] - account.start.get(name, 0) for name in names)
        return Standing(rule.derive(Decimal(count)), True, count)

    def _unstated(self, accounts: list[_Account]) -> Iterator[str]:
        """A count of all lines may be followed by new types of line, such as padding."""
        for account in accounts:
            counted = (n for n, count in account.stated.items() if count > account.start.get(n, 0))
            names = account.tally.of or counted
            if account.due or any(self.lines[n] != account.stated.get(n, 0) for n in names):
                yield self._stated_by[account.tally]
