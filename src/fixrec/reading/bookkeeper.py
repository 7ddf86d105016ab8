"""Check what only a whole file shows: totals, closed batches, required records."""

from collections.abc import Sequence

from fixrec.compiler.records import Record
from fixrec.compiler.rows import Row
from fixrec.compiler.totals import Ledger, Standing
from fixrec.errors import ReadError, quote
from fixrec.reading.block import Block
from fixrec.reading.opening import Input
from fixrec.reading.problems import EXCERPT, Problems


class Bookkeeper:
    def __init__(self, input: Input, problems: Problems) -> None:
        self.ledger = Ledger(input.plan.rules)
        self._input = input
        self._problems = problems
        self._required = [r.parts[0] for r in input.plan.rows.values() if r.spec.required]
        self.is_kept = bool(self.ledger.rules or self._required)
        self.any_known = bool(input.plan.layout.others)

    def see(self, rows: Sequence[Row | None]) -> None:
        self.any_known = self.any_known or any(rows)

    def open(self, row: Row, block: Block, index: int) -> None:
        if row.name in self.ledger.marks and (missing := self.ledger.open_batch(row.name)):
            reason = f"a batch starts here, but the one before it has no {missing}"
            self._problems.of_whole(block.error(index, reason))

    def enter(
        self, record: Record | None, block: Block, start: int, stop: int
    ) -> dict[str, Standing] | None:
        """Enter a record's lines. Returns what its totals come to, if it has any."""
        if not self.is_kept:
            return None
        self.enter_lines(block.rows[start:stop], record)
        if not (row := block.rows[start]) or row.name not in self.ledger.rules:
            return None
        standings = self.ledger.settle(row.name)
        for rule in self.ledger.rules[row.name] if record else ():
            stated, (value, known, _) = getattr(record, rule.leaf.name), standings[rule.leaf.name]
            if known and stated is not None and stated != value:
                what = "the sum" if rule.total.field else "the count"
                reason = f"{stated} is declared, but {what} of what is present is {value}"
                error = block.error_in(start, rule.leaf.name, reason)
                (self._problems.note if rule.total.lenient else self._problems.of_whole)(error)
        return standings

    def enter_lines(self, rows: Sequence[Row | None], record: Record | None) -> None:
        for row in rows:
            self.ledger.enter(row.name if row else None, record)

    def close(self, last: int) -> None:
        input, lines = self._input, self.ledger.lines
        absent = (row.name for row in self._required if not lines[row.name])
        if not self.any_known:
            other = input.start.lookalike
            first = quote(input.start.lines[0], 30) if input.start.lines else "with no text"
            hint = f"it looks like {other}" if other else f"it starts {first}"
            reason = f"no line of this file is of the format {input.format.name}; {hint}"
            self._problems.of_whole(ReadError(reason, line=1))
        elif missing := self.ledger.missing() or next(absent, None):
            reason = f"the file ends without its {missing}, so it may be cut off"
            reason += f"; {EXCERPT}" * input.options.join
            self._problems.of_whole(ReadError(reason, line=last))
