"""Repeats spread batch by batch, and nulls on the way back."""

from unittest import mock

import attrs
import pyarrow as pa
import pytest

import fixrec
from fixrec.formats.cme_span import CombinedCommodity
from support import SYNTHETIC, chunks_of, one_record

FORMAT = one_record("text: {at: 1, pic: X(4)}, n: {at: 5, pic: 9, occurs: 3}")
DATA = b"".join(b"%04d123\n" % number for number in range(600))
COMMODITY = fixrec.read(SYNTHETIC["cme_span"]).select(CombinedCommodity)[0]


def test_no_array_has_to_hold_a_whole_column():
    with chunks_of(1000), mock.patch("fixrec.tables.reshape.most_rows", return_value=50):
        wide = fixrec.read_table(DATA, FORMAT.Row, repeats="columns")
        long = fixrec.read_table(DATA, FORMAT.Row, repeats="rows")
    assert max(map(len, wide["text"].chunks)) < 300
    assert max(map(len, long["text"].chunks)) == 50
    assert wide.to_pylist() == [
        {"text": f"{n:04d}", "n.1": 1, "n.2": 2, "n.3": 3} for n in range(600)
    ]
    assert long.to_pylist() == [
        {"_record": n, "_item": i, "text": f"{n:04d}", "n": i} for n in range(600) for i in (1, 2, 3)
    ]  # fmt: skip


def test_the_longest_list_of_any_batch_decides_the_columns():
    records = [attrs.evolve(COMMODITY, products=COMMODITY.products[:1] * n) for n in (1, 9, 2)]
    with mock.patch("fixrec.tables.api.most_rows", return_value=1):
        table = fixrec.to_table(records, repeats="columns")
    assert table["products.9.product"].to_pylist() == [None, COMMODITY.products[0].product, None]
    assert fixrec.from_table(table, CombinedCommodity) == records


@pytest.mark.filterwarnings("error")
def test_a_null_is_none_where_the_field_can_hold_it():
    cls = one_record("a: {at: 1, pic: X}, n: {at: 2, pic: 9, optional: true, initial: 7}").Row
    assert fixrec.from_table(pa.table({"a": ["A"]}), cls)[0].n == 7
    assert fixrec.from_table(pa.table({"a": ["A"], "n": [None]}), cls)[0].n is None


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(("repeats", "row"), [("list", 1), ("columns", 1), ("rows", 2)])
def test_a_null_that_becomes_a_default_is_a_warning(repeats, row):
    record = attrs.evolve(COMMODITY, risk_exponent=2, products=COMMODITY.products[:1] * 2)
    table = fixrec.to_table([record] * 3, repeats=repeats).drop_columns("risk_exponent")
    assert [r.risk_exponent for r in fixrec.from_table(table, CombinedCommodity)] == [0, 0, 0]
    table = table.append_column("risk_exponent", pa.array([2] * row + [None] * 2 * row))
    with pytest.warns(UserWarning, match=rf"row {row} \(CombinedCommodity.risk_exponent") as warned:
        assert [r.risk_exponent for r in fixrec.from_table(table, CombinedCommodity)] == [2, 0, 0]
    assert len(warned) == 1


def test_an_item_that_holds_only_an_empty_repeat_keeps_its_place():
    inner = "codes: {at: 1, pic: X, occurs: 2}"
    format = one_record(f"groups: {{occurs: 2, every: 2, fields: {{{inner}}}}}")
    table = fixrec.read_table(b"  A \n", format.Row, repeats="columns")
    assert list(table.to_pylist()[0].values()) == [None, None, "A", None]
    (row,) = fixrec.from_table(table, format.Row)
    assert [group.codes for group in row.groups] == [(), ("A",)]
