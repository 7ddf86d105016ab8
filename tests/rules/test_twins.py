"""`twin`, on CME's two prices: columns 109-122 of an 81, and 111-117 of its 82."""

from decimal import Decimal

import attrs
import pytest

import fixrec
from fixrec.formats import cme_span
from support import SYNTHETIC, assert_tables_agree, line_of, one_record, put

DATA = SYNTHETIC["cme_span"]
LINE = line_of(DATA, b"81")


def priced(long, short, only=b"N"):
    return put(put(DATA, LINE, 109, b"%014d" % long + only), LINE + 1, 111, b"%07d+" % short)


def edited(data, **changes):
    array = fixrec.read(data).select(cme_span.RiskArray)[0]
    start, end = fixrec.dumps([attrs.evolve(array, **changes)]).splitlines()
    return int(start[108:122]), int(end[110:117])


@pytest.mark.parametrize("name", ["settlement_price", "precise_price"])
def test_one_follows_the_other(name):
    assert edited(priced(420, 420), **{name: 500}) == (500, 500)


def test_they_are_not_written_apart():
    with pytest.raises(fixrec.WriteError, match="must agree"):
        edited(priced(420, 420), settlement_price=500, precise_price=600)


def test_they_may_differ_where_the_layout_says():
    assert edited(priced(420, 0, b"Y"), precise_price=123456789) == (123456789, 0)


@pytest.mark.parametrize(
    ("pic", "stated", "given", "cell"), [("X(2)", "F", "F ", b"F "), ("9V9", "0.1", 0.1, b"01")]
)
def test_their_condition_sees_what_a_reader_will(pic, stated, given, cell):
    twin = f"twin: {{of: b, unless: {{kind: {stated}}}}}"
    format = one_record(
        f"a: {{at: 1, pic: 9, {twin}}}, b: {{at: 2, pic: 9}}, kind: {{at: 3, pic: {pic}}}"
    )
    (row,) = fixrec.read(b"1122", format)
    assert fixrec.dumps([attrs.evolve(row, a=5, kind=given)]) == b"51" + cell
    with pytest.raises(fixrec.WriteError, match=r"Row\.kind"):
        fixrec.dumps([attrs.evolve(row, a=5, kind=Decimal("sNaN"))])


def test_a_disagreement_is_a_problem_and_is_kept():
    doc = fixrec.read(priced(420, 421))
    assert ["420 is declared, but settlement_price is 421" in str(p) for p in doc.problems] == [
        True
    ]
    assert edited(priced(420, 421), composite_delta=0) == (420, 421)
    assert_tables_agree(priced(420, 421), cme_span)
