"""Derive what depends on the records written so far: totals, and padding."""

import collections
from collections.abc import Iterator
from typing import Any

from fixrec.compiler.encode import encode
from fixrec.compiler.plan import Plan
from fixrec.compiler.records import Record, Unparsed, values_of
from fixrec.compiler.rows import Row
from fixrec.compiler.totals import MOST_PADDING, Ledger, Standing
from fixrec.errors import WriteError


class Bookkeeper:
    def __init__(self, plan: Plan) -> None:
        self._plan = plan
        self._ledger = ledger = Ledger(plan.rules)
        self._counted = {
            plan.classes[name]: row
            for name, row in plan.rows.items()
            if not any(p.name in ledger.marks or p.name in ledger.summing for p in row.parts)
        }
        """The classes whose records only add to counts of lines."""
        self._padding = next((row for row in plan.lines if row.spec.pads_to), None)
        self._held: list[Any] = []
        self._recounted = self._new = False

    def enter_all(self, batch: list[Any]) -> bool:
        """Enter untouched records at once, if they only need counting."""
        sizes = collections.Counter(
            zip(map(type, batch), [len(r._lines) for r in batch], strict=True)
        )
        if not all(cls in self._counted for cls, _ in sizes):
            return False
        for (cls, size), count in sizes.items():
            self._enter_lines(self._counted[cls], None, size, count)
        return True

    def enter(self, record: Record, lines: tuple[bytes, ...]) -> tuple[bytes, ...]:
        """Enter a record. Returns its lines, with its totals up to date."""
        plan, ledger, bad = self._plan, self._ledger, isinstance(record, Unparsed)
        row = plan.dispatch.one(lines[0]) if bad else plan.rows[type(record).__name__]
        if not row:
            ledger.enter(None, None)
            return lines
        if row.parts[0].name in ledger.marks:
            ledger.open_batch(row.parts[0].name)
        origin = record._origin
        if not bad and (not origin or origin.edited) and type(record) not in self._counted:
            record = plan.decode(row, tuple(lines[: len(row.parts)]))  # as a reader will see it
        self._enter_lines(row, None if bad else record, len(lines), 1)
        standings = ledger.settle(row.name) if row.name in ledger.rules else None
        before = origin.totals if origin and origin.frame.charset is plan.charset else None
        if bad or not standings or standings == before:
            return lines  # what its totals cover is as it was, so even a wrong one stays
        return self._derive(row, lines, standings, before or {})

    def _enter_lines(self, row: Row, record: Record | None, size: int, count: int) -> None:
        for part in row.parts:
            self._ledger.enter(part.name, record, count)
        if row.next and size > 1:
            self._ledger.enter(row.next.name, None, (size - 1) * count)

    def _derive(
        self,
        row: Row,
        lines: tuple[bytes, ...],
        standings: dict[str, Standing],
        before: dict[str, Standing],
    ) -> tuple[bytes, ...]:
        values = values_of(self._plan.decode(row, lines))
        for name, standing in standings.items():
            if standing.known:
                values[name] = standing.value
            elif before.get(name) != standing:
                reason = "a line that it covers is Unparsed; mend or remove that line"
                raise WriteError(f"{row.name}.{name}: {reason}")
            if row.leaf(name).spec.count:
                self._new |= name not in before
                self._recounted |= before.get(name, standing) != standing
        return encode(self._plan, row, values, lines)

    def hold_padding(self, records: Iterator[Any]) -> Iterator[Any]:
        """All but the padding at the end."""
        return self._without(records, self._padding.name) if self._padding else records

    def _without(self, records: Iterator[Any], name: str) -> Iterator[Any]:
        cls, held = self._plan.classes[name], self._held
        for record in records:
            held.append(record)
            if type(record) is not cls or len(held) > MOST_PADDING:
                yield from held
                held.clear()

    def padding(self) -> list[Any]:
        """As it was, unless a count has changed, or a new file ends with some."""
        if not self._padding or not (self._recounted or (self._new and self._held)):
            return self._held
        lacking = -sum(self._ledger.lines.values()) % (self._padding.spec.pads_to or 1)
        return [*self._held, *[self._plan.classes[self._padding.name]()] * lacking][:lacking]
