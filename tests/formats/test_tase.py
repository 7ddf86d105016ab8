"""TASE file 86. Its document gives lengths only, so each column is the sum of those before it."""

from datetime import date
from decimal import Decimal as D

import attrs
import pytest

import fixrec
from fixrec.formats import tase_risk_array as tase
from support.lines import Case, assert_has, line, put, read, read_one, written

HEADER = Case(
    tase.Header, "01", 80,
    ("", 7, "86"),
    ("business_date", 9, "241128", date(2024, 11, 28)),
    ("version", 15, "37", 37),
    ("valid_date", 27, "20251219", date(2025, 12, 19)),
    ("", 69, "0086"),
    fill="0",
)  # fmt: skip
DERIVATIVE = Case(
    tase.Derivative, "02", 80,
    ("derivative_id", 3, "81234567", 81234567),
    ("underlying", 11, "19", 19),
    ("expiry_date", 13, "20261127", date(2026, 11, 27)),
    ("strike", 21, "23456789", D("234567.89")),
    ("derivative_type", 29, "46", 46),  # unlisted: the table is open
    ("interest_rate", 31, "34567", D("-345.67")),
    ("volatility", 36, "418", 418),
    ("extreme_decline_factor", 39, "529", D("5.29")),
    ("risk_array_number", 42, "63", 63),
    ("underlying_interest_rate", 44, "74185", D("741.85")),
    ("margin", 49, "85296", 85296),
    ("spread_margin", 54, "96317", 96317),
    ("spread_days", 59, "28", 28),
    ("in_spread", 61, "0", True),
    ("extreme_rise_factor", 62, "394", D("3.94")),
    ("delta", 65, "4815162", D("-48151.62")),
    ("", 72, "1"),
    ("price_scan_range", 73, "57", 57),
    ("volatility_scan_range", 75, "68", 68),
    ("", 77, "1"),
    ("", 78, "2"),
    fill="0", scenarios=(),
)  # fmt: skip
SCENARIOS = Case(
    tase.ScenarioLine, "03", 80,
    ("derivative_id", 3, "81234567", 81234567),
    ("number", 11, "01", 1),
    ("scenarios.number", (13, 35, 57), "41,42,43", (41, 42, 43)),
    ("scenarios.underlying_price", (15, 37, 59), "12345678,23456781,34567812",
        map(D, ("123456.78", "234567.81", "345678.12"))),
    ("scenarios.volatility", (23, 45, 67), "915,826,737", (915, 826, 737)),
    ("scenarios.theoretical_value", (26, 48, 70), "87654321,76543218,65432187",
        map(D, ("-876543.21", "765432.18", "-654321.87"))),
    ("", (34, 56, 78), "1,2,1"),
    item=tase.Scenario, fill="0",
)  # fmt: skip
TRAILER = Case(
    tase.Trailer, "99", 80,
    ("record_count", 3, "00004", 4),
    ("version", 8, "37", 37),
    ("large_record_count", 10, "000000", 0),
    fill="0",
)  # fmt: skip
CASES = [HEADER, DERIVATIVE, SCENARIOS, TRAILER]
LINES = [case.line for case in CASES]


def trailer(small, large=0):
    return put(TRAILER.line, {3: f"{small:05}", 10: f"{large:06}"})


def whole(*body):
    return [HEADER.line, *body, trailer(len(body) + 2)]


def scenario(n):
    return tase.Scenario(
        number=n, underlying_price=D(1000 + n), volatility=100 + n, theoretical_value=D(-n)
    )


def scenario_lines(count):
    slots = [f"{n:02}{1000 + n:06}00{100 + n}{n:06}001" for n in range(1, count + 1)]
    return [
        line(80, {1: "0381234567", 11: f"{i // 3 + 1:02}", 13: "".join(slots[i : i + 3])}, "0")
        for i in range(0, count, 3)
    ]


def test_every_class_has_a_case():
    assert set(tase.__all__) == {case.cls.__name__ for case in CASES} | {"Scenario"}


@pytest.mark.parametrize("index", range(4), ids=["01", "02", "03", "99"])
def test_reads_every_field(index):
    CASES[index].assert_read(read(tase, *LINES, join=False)[index])


def test_reads_every_field_joined():
    doc = read(tase, *LINES)
    header, derivative, last = doc
    HEADER.assert_read(header)
    DERIVATIVE.assert_read(derivative, scenarios=SCENARIOS.values["scenarios"])
    TRAILER.assert_read(last)
    assert not doc.problems


def test_writes_every_field():
    assert written(tase, *(case.build() for case in CASES)) == LINES
    joined = DERIVATIVE.build(scenarios=SCENARIOS.build().scenarios)
    assert written(tase, HEADER.build(), joined, tase.Trailer(version=37)) == LINES


def test_two_digit_record_numbers_and_five_digit_counts():
    SCENARIOS.assert_means(tase, {11: "15"}, {"number": 15})
    assert read(tase, trailer(12345), join=False)[0].record_count == 12345
    assert read(tase, trailer(0, 654321), join=False)[0].large_record_count == 654321


@pytest.mark.parametrize(
    ("cells", "changes"),
    [
        ({72: "2"}, {"delta": D("48151.62")}),
        ({77: "2"}, {"interest_rate": D("345.67")}),
        ({78: "1"}, {"underlying_interest_rate": D("-741.85")}),
        ({61: "1"}, {"in_spread": False}),
        ({21: "00000150"}, {"strike": D("1.50")}),
    ],
)
def test_distant_signs_and_the_inverted_flag(cells, changes):
    DERIVATIVE.assert_edit(tase, cells, changes)


@pytest.mark.parametrize(
    ("name", "cells"),
    [
        ("interest_rate", {31: "00000", 77: "0"}),
        ("underlying_interest_rate", {44: "00000", 78: "0"}),
        ("delta", {65: "0000000", 72: "0"}),
    ],
)
def test_zero_may_have_the_sign_digit_0(name, cells):
    DERIVATIVE.assert_means(tase, cells, {name: D(0)})


def test_a_worthless_scenario_is_still_a_used_slot():
    record = read_one(tase, put(SCENARIOS.line, {70: "0" * 9}), join=False)
    assert_has(record.scenarios[2], {"number": 43, "theoretical_value": D(0)})


@pytest.mark.parametrize("column", [72, 77, 78])
@pytest.mark.parametrize("sign", "03-")
def test_other_signs_on_a_value_are_refused(column, sign):
    with pytest.raises(fixrec.ReadError) as caught:
        read(tase, *whole(put(DERIVATIVE.line, {column: sign})))
    assert caught.value.line == 2


@pytest.mark.parametrize("cells", [{7: "87"}, {69: "0087"}])
def test_another_files_header_is_refused(cells):
    with pytest.raises(fixrec.ReadError) as caught:
        read(tase, put(HEADER.line, cells), trailer(2))
    assert caught.value.line == 1


@pytest.mark.parametrize("count", [0, 1, 3, 4, 44, 45, 46])
def test_any_number_of_scenarios_joins_and_splits(count):
    lines = whole(DERIVATIVE.line, *scenario_lines(count))
    derivative = DERIVATIVE.build(scenarios=tuple(map(scenario, range(1, count + 1))))
    doc = read(tase, *lines)
    assert doc[1] == derivative
    assert not doc.problems
    assert written(tase, HEADER.build(), derivative, tase.Trailer(version=37)) == lines


@pytest.mark.parametrize("fill", "0 ")
def test_a_spare_slot_is_unused(fill):
    *full, last = scenario_lines(44)
    lines = whole(DERIVATIVE.line, *full, put(last, {57: fill * 22}))
    doc = read(tase, *lines)
    assert doc[1].scenarios == tuple(map(scenario, range(1, 45)))
    assert fixrec.dumps(doc).splitlines() == lines


@pytest.mark.parametrize(("before", "after"), [(3, 4), (4, 3), (44, 45), (45, 44), (1, 0), (0, 1)])
def test_lines_and_the_trailer_follow_the_scenarios(before, after):
    doc = read(tase, *whole(DERIVATIVE.line, *scenario_lines(before)))
    doc[1] = attrs.evolve(doc[1], scenarios=tuple(map(scenario, range(1, after + 1))))
    assert fixrec.dumps(doc).splitlines() == whole(DERIVATIVE.line, *scenario_lines(after))


def test_an_edit_reaches_its_own_columns_alone():
    body = [DERIVATIVE.line, *scenario_lines(5)]
    doc = read(tase, *whole(*body))
    edited = attrs.evolve(scenario(5), theoretical_value=D("0.07"))
    doc[1] = attrs.evolve(doc[1], scenarios=(*doc[1].scenarios[:4], edited))
    body[2] = put(body[2], {48: "000000072"})
    assert fixrec.dumps(doc).splitlines() == whole(*body)
    doc[1] = attrs.evolve(doc[1], derivative_id=7)
    assert fixrec.dumps(doc).splitlines() == whole(*(put(each, {3: "00000007"}) for each in body))


@pytest.mark.parametrize("cells", [{3: "81234568"}, {11: "03"}], ids=["id", "number"])
def test_scenarios_repeat_the_id_and_count_from_one(cells):
    first, second = scenario_lines(6)
    with pytest.raises(fixrec.ReadError) as caught:
        read(tase, *whole(DERIVATIVE.line, first, put(second, cells)))
    assert caught.value.line == 4


@pytest.mark.parametrize("counts", [(1, 0), (4, 0), (0, 3), (3, 3), (0, 0)])
def test_a_wrong_count_is_refused(counts):
    with pytest.raises(fixrec.ReadError) as caught:
        read(tase, HEADER.line, DERIVATIVE.line, trailer(*counts))
    assert caught.value.line == 3


@pytest.mark.parametrize(("total", "counts"), [(99_999, (99_999, 0)), (100_000, (0, 100_000))])
def test_the_count_moves_to_six_digits_at_100_000(total, counts):
    body = [DERIVATIVE.line] * (total - 2)
    doc = read(tase, HEADER.line, *body, trailer(*counts))
    assert (doc[-1].record_count, doc[-1].large_record_count) == counts
    assert not doc.problems
    assert written(tase, *doc[:-1], tase.Trailer(version=37))[-1] == trailer(*counts)

    # One line more or fewer takes the trailer that was read across the boundary.
    if total == 99_999:
        doc.insert(1, doc[1])
        assert fixrec.dumps(doc).splitlines()[-1] == trailer(0, 100_000)
    else:
        del doc[1]
        assert fixrec.dumps(doc).splitlines()[-1] == trailer(99_999)
