"""Two fields of one record that hold the same number: `twin`.

Where they agreed and one is changed, the other follows. A blank one agrees with anything.
"""

import operator
from collections.abc import Iterator, Sequence
from decimal import Decimal
from typing import Any, NamedTuple

from fixrec.codecs.encode import as_decided, is_same
from fixrec.errors import WriteError
from fixrec.fields.build import present, value_type
from fixrec.fields.decimals import to_decimal
from fixrec.fields.kind import Invalid
from fixrec.layout.nodes import fail
from fixrec.plan.lines import build_condition, plain_leaf
from fixrec.plan.plan import Plan
from fixrec.plan.types import Condition, RecordType
from fixrec.records.base import values_of
from fixrec.rules.rule import Fault, Rule, Run, Sheet, Weight


class _Pair(NamedTuple):
    own: str
    other: str
    unless: Condition | None
    scale: int

    def binds(self, values: dict[str, Any]) -> bool:
        present = values[self.own] is not None and values[self.other] is not None
        return present and not (self.unless and self.unless.holds(values))


def _pairs(rtype: RecordType) -> Iterator[_Pair]:
    for member in rtype.members:
        if not (twin := member.spec.twin) or (rtype.whole and twin.of not in rtype.by_name):
            continue
        kinds = [
            plain_leaf(name, rtype.by_name, twin.where).kind for name in (member.name, twin.of)
        ]
        if not all(value_type(kind) in (int, Decimal) for kind in kinds):
            fail(twin.where, "twins are numbers")
        unless = twin.unless and build_condition(twin.unless, rtype.by_name, twin.where)
        scale = max(getattr(present(kind), "scale", 0) for kind in kinds)
        yield _Pair(member.name, twin.of, unless or None, scale)


class Twins(Rule):
    def __init__(self, plan: Plan) -> None:
        self._pairs = {t: pairs for t in plan.types.values() if (pairs := list(_pairs(t)))}
        self.amends = frozenset(self._pairs)
        self.applies = bool(self._pairs)

    def read(self, run: Run) -> Iterator[Fault]:
        for pair in self._pairs.get(run.rtype, ()) if run.rtype and run.records[0] else ():
            both = enumerate(map(operator.attrgetter(pair.own, pair.other), run.records))
            for index, own, other in [(i, a, b) for i, (a, b) in both if a != b and a is not None]:
                if pair.binds(values_of(run.records[index])):
                    reason = f"{own} is declared, but {pair.other} is {other}"
                    yield run.fault(index, reason, Weight.DOUBT, pair.own)

    def bulk(self, sheet: Sheet) -> bool:
        for rtype, pairs in self._pairs.items():
            line = rtype.parts[0].name
            for pair in pairs if len(sheet.places([line])) else ():
                columns = [sheet.column(line, name) for name in pair[:2]]
                if any(column is None for column in columns) or columns[0].equals(columns[1]):
                    continue
                differ = operator.ne(*(sheet.units(line, name, pair.scale) for name in pair[:2]))
                for column in columns:
                    differ &= column.is_valid().to_numpy(zero_copy_only=False)
                if (differ & ~sheet.holds(line, pair.unless) if pair.unless else differ).any():
                    return False
        return True

    def spares(self, rtype: RecordType, records: Sequence[Any]) -> bool:
        getters = (operator.attrgetter(pair.own, pair.other) for pair in self._pairs[rtype])
        both = (values for getter in getters for values in map(getter, records))
        return all(own is None or is_same(own, other) for own, other in both)

    def amend(self, rtype: RecordType, values: dict[str, Any], was: Any) -> None:
        for pair in self._pairs[rtype]:
            own, other = pair[:2]
            if not _differ(values[own], values[other]):
                continue
            tested = (rtype.leaf(name) for name, _ in pair.unless.wanted) if pair.unless else ()
            if not pair.binds(as_decided(rtype, values, was, tested)):
                continue
            old = values_of(was) if was else None
            if old and pair.binds(old):
                changed = [name for name in (own, other) if _differ(values[name], old[name])]
                if not changed:
                    continue
                if len(changed) == 1 and old[own] == old[other]:
                    values[own] = values[other] = values[changed[0]]
                    continue
            reason = f"cannot write {values[own]}: {other} is {values[other]}, and they must agree"
            raise WriteError(f"{rtype.name}.{own}: {reason}; change both")


def _differ(one: Any, other: Any) -> bool:
    """What is no number is left for the encoder to refuse."""
    try:
        return not is_same(one, other) and to_decimal(one) != to_decimal(other)
    except Invalid:
        return False
