"""Every fast path gives what the reference does, or leaves the work to it."""

import contextlib
import datetime as dt
import io
import itertools
import random
from decimal import Decimal
from unittest import mock

import attrs
import pytest
from hypothesis import Phase, find, given, settings
from hypothesis import strategies as st
from hypothesis.errors import NoSuchExample

import fixrec
from fixrec.codecs import encoders, generate
from fixrec.codecs.codec import Codec
from fixrec.codecs.source import give_up
from fixrec.layout import model
from fixrec.plan.keys import keys_of
from fixrec.records.format import plan_of
from fixrec.rules.rules import Rules
from fixrec.tables import bulk
from support import SYNTHETIC, assert_tables_agree, chunks_of, one_record
from support.strategies.files import damaged_files
from support.strategies.shape_keys import layouts


def reference():
    quick = dict.fromkeys(["decoder", "encoder", "patcher"], lambda *_: give_up)
    return mock.patch.multiple(Codec, **quick)


class Dribble(io.RawIOBase):
    def __init__(self, data, sizes):
        self.file, self.sizes = io.BytesIO(data), itertools.cycle(sizes)

    def read(self, size):
        return self.file.read(min(size, next(self.sizes)))


def outcome(source, format, **options):
    """The error; or the records, the problems and the bytes that are written."""
    try:
        doc = fixrec.read(source, format, **options)
    except fixrec.ReadError as error:
        return vars(error)
    return list(doc), list(map(vars, doc.problems)), fixrec.dumps(doc)


def streamed(source, format, **options):
    try:
        return list(fixrec.iter_records(source, format, **options))
    except fixrec.ReadError as error:
        return vars(error)


@pytest.mark.filterwarnings("ignore::UserWarning")
@settings(max_examples=2 * settings().max_examples)
@given(
    damaged_files(), st.booleans(), st.lists(st.integers(1, 200), min_size=1), st.integers(1, 700)
)
def test_all_paths_agree_with_the_reference(files, join, sizes, chunk):
    format, versions = files
    with chunks_of(2**20):  # all paths must choose the framing from the same first bytes
        for data in versions:
            assert_paths_agree(data, format, join, sizes, chunk)


def assert_paths_agree(data, format, join, sizes, chunk):
    with reference():
        kept = outcome(data, format, join=join, on_error="keep")
    assert repr(outcome(data, format, join=join, on_error="keep")) == repr(kept)
    strict = outcome(data, format, join=join)
    if isinstance(strict, tuple):
        assert strict == kept
    if isinstance(kept, tuple):
        found, problems, back = kept
        copies = [r if isinstance(r, fixrec.Unparsed) else attrs.evolve(r) for r in found]
        assert back == fixrec.dumps(copies, format) == data
        assert isinstance(strict, tuple) or strict in problems
    assert_tables_agree(data, format, join=join)
    with chunks_of(chunk):
        assert outcome(Dribble(data, sizes), format, join=join, on_error="keep") == kept
        wanted = strict[0] if isinstance(strict, tuple) else strict
        assert streamed(data, format, join=join) == wanted
    with chunks_of(600):
        assert_tables_agree(data, format, join=join)
    with chunks_of(chunk), mock.patch("fixrec.reading.opening.head_size", return_value=200):
        assert_tables_agree(data, format, join=join)  # chunks that lie past the file's head


ODD_VALUES = [
    *(None, True, False, 0, 1, -1, 1.0, 0.1, -0.0, 2.0**60, float("nan"), 1j, b"A", (), [1]),
    *("", " ", "1", "A ", " A", "\u00e9", "\u5186", "A\n", "\t", "\0", "\x85", "9" * 200),
    *map(Decimal, ["-0.00", "1", "1.5", "0.001", "1E+3", "1.2E+5", "1E+400", "NaN", "sNaN", "Inf"]),
    *(dt.date(2001, 2, 3), dt.date(1800, 1, 1), dt.datetime(2001, 2, 3, 4), dt.time(1, 2, 3)),
]


def changed(value, rng):
    """A neighbour of a value, one at the edge of some width, or one that may be of any type."""
    if rng.random() < 0.15:
        return rng.choice(ODD_VALUES)
    if attrs.has(type(value)):
        names = rng.sample(value._fields, min(rng.randint(1, 2), len(value._fields)))
        return attrs.evolve(value, **{name: changed(getattr(value, name), rng) for name in names})
    if isinstance(value, tuple) and value:
        at = rng.randrange(len(value))
        one = changed(value[at], rng)
        return value[:at] + rng.choice([(one,), (one,), (one,), (), (one, one)]) + value[at + 1 :]
    if type(value) in (int, Decimal):
        step = Decimal(1).scaleb(value.as_tuple().exponent) if type(value) is Decimal else 1
        edge = (10 ** rng.randint(1, 14) - rng.randint(0, 1)) * step
        return rng.choice([value + step, value - step, -value, 0 * step, edge, -edge, float(value)])
    if isinstance(value, str):
        return rng.choice(
            [value[1:], value + "Z", value.lower(), value.ljust(rng.randint(1, 12), "0")]
        )
    return not value if isinstance(value, bool) else rng.choice(ODD_VALUES)


def writing(records, format):
    try:
        return fixrec.dumps(records, format, partial=True)
    except fixrec.WriteError as error:
        return str(error)


@pytest.mark.filterwarnings("ignore::UserWarning")
@settings(max_examples=2 * settings().max_examples)
@given(damaged_files(), st.booleans(), st.integers(0, 2**32).map(random.Random))
def test_generated_encoders_write_and_refuse_what_the_reference_does(files, join, rng):
    format, versions = files
    found = [outcome(data, format, join=join, on_error="keep") for data in versions]
    found = [record for own in found if isinstance(own, tuple) for record in own[0]]
    found = [record for record in found if not isinstance(record, fixrec.Unparsed)]
    for record in rng.choices(found, k=40) if found else ():
        edited = changed(record, rng)
        if type(edited) is not type(record):
            edited = attrs.evolve(record)
        for one in (edited, attrs.evolve(edited, _lines=(), _origin=None)):
            batch = [attrs.evolve(record, _lines=one._lines, _origin=one._origin), one, one]
            with reference():
                wanted = writing(batch, format)
            assert writing(batch, format) == wanted


@pytest.mark.parametrize("name", SYNTHETIC)
def test_the_built_ins_need_no_reference_to_be_written(name):
    doc = fixrec.read(SYNTHETIC[name])
    known = [record for record in doc if not isinstance(record, fixrec.Unparsed)]
    with reference():
        new = [attrs.evolve(record, _lines=(), _origin=None) for record in known]
        wanted = fixrec.dumps(new)
    with mock.patch("fixrec.codecs.codec.encode", side_effect=AssertionError):
        assert fixrec.dumps(new) == wanted
        assert fixrec.dumps(map(attrs.evolve, doc)) == SYNTHETIC[name]


def stated(part):
    """The keys that are not at their defaults, in a part of a layout and all within it."""
    if isinstance(part, tuple | dict):
        for item in part.values() if isinstance(part, dict) else part:
            yield from stated(item)
    elif isinstance(part, model.Part):
        for key in attrs.fields(type(part)):
            if key.eq and (value := getattr(part, key.name)) != key.default:
                yield f"{type(part).__name__}.{key.name}"
                yield from stated(value)


def test_the_strategies_draw_every_key():
    parts = [c for c in vars(model).values() if isinstance(c, type) and issubclass(c, model.Part)]
    missing = {f"{c.__name__}.{key.name}" for c in parts for key in attrs.fields(c) if key.eq}
    missing |= {"fields.at", "fields.fields"}
    # What a fast path claims inside groups must be drawn there.
    names = {model.key_of(key.name) for key in attrs.fields(model.Field)} - {"initial"}
    claimed = generate.KEYS | encoders.KEYS | bulk.KEYS
    missing |= {f"fields.{name}" for name in names - {"count", "sum"}} & claimed

    def is_last(layout):
        plan = plan_of(fixrec.load_format(layout))
        missing.difference_update(stated(plan.layout), (f"Layout.{key}" for key in layout))
        missing.difference_update(*(keys_of(rtype, plan.layout) for rtype in plan.lines))
        return not missing

    with contextlib.suppress(NoSuchExample):
        find(layouts(), is_last, settings=settings(max_examples=1000, phases=[Phase.generate]))
    assert not missing


def test_a_key_in_a_group_counts_apart():
    format = one_record(
        "a: {at: 1, pic: '9', sign: {at: 2, other: plus}}, n: {at: 9, pic: '9', count: all},"
        "b: {occurs: 2, fields: {c: {at: 3, pic: X, optional: true}}}"
    )
    plan = plan_of(format)
    keys = keys_of(plan.types["Row"], plan.layout)
    assert {"sign.other", "occurs", "fields.optional", "record.fields"} <= keys
    assert not keys & {"optional", "count", "fields.occurs", "sign.minus", "format.tabs"}


@contextlib.contextmanager
def bulk_verdicts():
    """For each chunk that the rules saw as columns, whether they accepted it."""
    verdicts, original = [], Rules.bulk

    def spy(self, sheet):
        verdicts.append(original(self, sheet))
        return verdicts[-1]

    with mock.patch.object(Rules, "bulk", spy):
        yield verdicts


@pytest.mark.parametrize("key", ["optional", "record.fields", "format.tabs"])
def test_a_fast_path_leaves_a_key_that_it_does_not_list(key):
    format = one_record("a: {at: 1, pic: '99', optional: true}", tabs="data", doc=key)
    data = b"12\n  \n" * 9
    with (
        mock.patch.object(generate, "KEYS", generate.KEYS - {key}),
        mock.patch.object(generate, "_Writer", side_effect=AssertionError),
        mock.patch.object(encoders, "KEYS", encoders.KEYS - {key}),
        mock.patch.object(encoders, "Source", side_effect=AssertionError),
        mock.patch.object(bulk, "KEYS", bulk.KEYS - {key}),
        mock.patch.object(bulk, "Columns", side_effect=AssertionError),
    ):
        assert [row.a for row in fixrec.read(data, format)] == [12, None] * 9
        assert fixrec.read_table(data, format.Row)["a"].to_pylist() == [12, None] * 9
        edited = attrs.evolve(fixrec.read(data, format)[0], a=3)
        assert fixrec.dumps([edited, format.Row(a=4)]) == b"03\n04\n"


BATCHES = """
format: batches
length: 40
records:
- {record: Open, id: O}
- record: Amount
  id: M
  fields:
    amount: {at: 2, pic: 9(3)V99}
    side: {at: 7, pic: X}
    place: {at: 8, pic: 9(3), count: {of: Amount, since: Open}}
- record: Close
  id: T
  fields:
    pairs: {at: 2, pic: 9(3), count: {of: Amount, since: Open, per: 2}}
    debits: {at: 5, pic: 9(5)V99, sum: {of: Amount, field: amount, since: Open, when: {side: D}}}
    hash: {at: 12, pic: 99V99, sum: {of: Amount, field: amount, since: Open, wrap: true}}
    batch: {at: 16, pic: 9(3), count: Close}
- {record: End, id: Z, fields: {blocks: {at: 2, pic: 9(3), count: {of: all, per: 10}}}}
- {record: Pad, id: "99", pads_to: 10}
"""


@pytest.mark.parametrize("chunk", [200, 2**20])
def test_the_bulk_rules_accept_good_batches_and_no_others(chunk):
    format = fixrec.load_format(BATCHES)
    amounts = [format.Amount(amount=Decimal("87.65"), side=side) for side in "DCD"]
    data = fixrec.dumps(
        [format.Open(), *amounts, format.Close()] * 10 + [format.End(), format.Pad()]
    )
    lines = data.splitlines(keepends=True)
    with chunks_of(chunk):
        with bulk_verdicts() as verdicts:
            assert_tables_agree(data, format)
        assert all(verdicts)
        assert len(verdicts) >= (5 if chunk == 200 else 1)
        for at in range(25, len(lines)):
            assert_tables_agree(b"".join(lines[:at] + lines[at + 1 :]), format)
            assert_tables_agree(b"".join(lines[: at + 1] + lines[at:]), format)
