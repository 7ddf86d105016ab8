"""Records being written, as the rules see them."""

import functools
from collections.abc import Iterable, Sequence
from typing import Any

from fixrec.codecs.encode import is_same
from fixrec.errors import WriteError, message_of
from fixrec.plan.structure import Move
from fixrec.plan.types import RecordType
from fixrec.records.base import Unparsed, values_of
from fixrec.records.classes import is_nullable
from fixrec.rules.rule import Derived, Fault, Weight
from fixrec.writing.lines import ORIGIN, LineMaker


class WriteRun:
    """A `Run` on writing: the records as they were `given`, the first of them its `number`."""

    is_excerpt = follows_damage = False

    def __init__(
        self, maker: LineMaker, rtype: RecordType | None, given: list[Any], number: int, move: Move
    ) -> None:
        self.maker = maker
        self.rtype = rtype
        self.given = given
        self.number = number
        self.move = move
        self.memory = maker.envelope.memory
        self.waiting: set[str] = set()
        self.untouched = maker.are_untouched(given)
        self.lines: list[Sequence[bytes]] = []
        try:
            maker.add_lines(given, self.untouched, self.lines)
        except WriteError as error:
            raise self._error(len(self.lines), message_of(error)) from None
        self.sizes: Sequence[int] = (
            [len(self.lines[0])] * len(given)
            if given and rtype and not rtype.spec.continues
            else list(map(len, self.lines))
        )
        self.origins = [] if self.untouched else list(filter(None, set(map(ORIGIN, given))))
        """Those of its records, unless they are `untouched`."""

    @functools.cached_property
    def records(self) -> list[Any]:
        if not self.rtype or isinstance(self.given[0], Unparsed):
            return [None] * len(self.given)
        if self.untouched:
            return list(self.given)
        return [self.maker.joins.decode(self.rtype, lines) for lines in self.lines]

    def place(self, index: int) -> str:
        return f"record {self.number + index:,}"

    def _error(self, index: int, reason: str) -> WriteError:
        return WriteError(f"{self.place(index)}, " + reason)

    def fault(self, index: int, reason: str, weight: Weight, field: str | None = None) -> Fault:
        name = ".".join(filter(None, (self.rtype.name if self.rtype else "Unparsed", field)))
        error = self._error(index, f"{name}: " + reason) if self.given else WriteError(reason)
        return Fault(error, weight)

    def require(self, index: int, fields: dict[str, Derived]) -> Iterable[Fault]:
        record, given = self.records[index], self.given[index]
        bases = given._origin.bases if given._origin else {}
        if bases and record:  # a wrong value that was edited is not kept
            bases = {
                n: b for n, b in bases.items() if is_same(getattr(given, n), getattr(record, n))
            }
        changed = [name for name, own in fields.items() if bases.get(name) != own.basis]
        if not (record and changed and self.rtype):
            return ()
        for name in changed:
            if not fields[name].known:
                reason = (
                    "a line that it covers is Unparsed, or not joined; mend or remove that line"
                )
                return [self.fault(index, reason, Weight.ERROR, name)]
        values = {name: own.value for name, own in fields.items() if own.known}
        if any(getattr(record, name) != value for name, value in values.items()):
            try:
                lines = self.maker.encode(self.rtype, values_of(record) | values, record)
            except WriteError as error:
                raise self._error(index, message_of(error)) from None
            self.lines[index] = lines
            self.records[index] = self.maker.joins.decode(self.rtype, lines)
        return ()

    def leave(self, index: int, field: str, why: str) -> Iterable[Fault]:
        member = self.rtype.by_name[field] if self.rtype else None
        if getattr(self.given[index], field, "") is not None or (member and is_nullable(member)):
            return ()
        return [self.fault(index, f"{why}, so it needs a value", Weight.ERROR, field)]
