"""Input without an end is refused after a bounded part of it."""

import gzip
import io
import itertools
import tracemalloc
import zipfile

import pytest

import fixrec
from fixrec import Limits
from support import SYNTHETIC, assert_tables_agree, failure, one_record

JSCC, TASE = SYNTHETIC["jscc_span"], SYNTHETIC["tase_risk_array"]
HEADER = JSCC[:133]
FULL_GROUP = b"5 IDX       " + b"ABCDEF" * 10 + b"\n"


class Endless(io.RawIOBase):
    def __init__(self, start, unit):
        self.pieces, self.given = itertools.chain([start], itertools.repeat(unit * 1000)), 0
        self.rest = b""

    def read(self, size):
        self.rest = self.rest or next(self.pieces)
        data, self.rest = self.rest[:size], self.rest[size:]
        self.given += len(data)
        assert self.given < 100e6, "it reads on and on"
        return data


@pytest.mark.parametrize(
    ("start", "unit", "limit"),
    [
        (HEADER, b"x", "line_bytes"),
        (HEADER[:-1], b" ", "line_bytes"),
        (HEADER, b"\n", "line_bytes"),
        (HEADER, b"\x1a", "line_bytes"),
        (b"\n", b"\n", "line_bytes"),
        (HEADER, FULL_GROUP, "joined_lines"),
        (HEADER, FULL_GROUP[:-1] + b" " * 5000 + b"\n", "joined_bytes"),
        (HEADER, b"T bad line here\n", "problems"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_endless_input(start, unit, limit):
    assert f"Limits({limit}=" in str(failure(Endless(start, unit), "jscc_span", on_error="keep"))


@pytest.mark.parametrize(
    ("data", "limit", "enough"),
    [(JSCC, "line_bytes", 132), (TASE, "joined_lines", 16), (TASE, "joined_bytes", 16 * 81)],
    ids=["line", "lines", "bytes"],
)
def test_limits_are_exact_and_adjustable(data, limit, enough):
    assert fixrec.dumps(fixrec.read(data, limits=Limits(**{limit: enough}))) == data
    assert limit in str(
        failure(data, limits=Limits(**{limit: enough - 20 if enough > 99 else enough - 1}))
    )
    assert_tables_agree(data, None, limits=Limits(**{limit: enough // 2}))


def test_archives_are_bounded_when_held_and_not_when_streamed():
    data, limits = JSCC * 100, Limits(unpacked_bytes=100_000)
    with zipfile.ZipFile(packed := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("a", data)
    for source in (packed.getvalue(), gzip.compress(data), gzip.compress(JSCC) * 100):
        assert "unpacked_bytes" in str(failure(source, limits=limits))
        assert fixrec.dumps(fixrec.iter_records(source, limits=limits)) == data
    nested = gzip.compress(gzip.compress(gzip.compress(gzip.compress(JSCC))))
    assert "nested" in str(failure(nested))


def test_unknown_lines_past_the_limit_are_kept_but_not_listed():
    doc = fixrec.read(data := JSCC + b"ZZ\n" * 50, limits=Limits(problems=5))
    assert len(doc.problems) == 6
    assert "left out" in str(doc.problems[-1])
    assert fixrec.dumps(doc) == data


def test_streaming_holds_a_bounded_part_of_the_file():
    class Sink:
        write = staticmethod(len)

    def peak(count):
        tracemalloc.start()
        fixrec.write(
            itertools.islice(fixrec.iter_records(Endless(HEADER, JSCC[133:266])), count), Sink()
        )
        found = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return found

    assert peak(100_000) < 1.2 * peak(10_000)


LAUGHS = "a0: &a0 [x, x, x, x, x, x, x, x, x]\n" + "".join(
    f"a{n}: &a{n} [{', '.join([f'*a{n - 1}'] * 9)}]\n" for n in range(1, 12)
)


@pytest.mark.parametrize(
    ("layout", "limit"),
    [
        ("format: t\n" + "#" * 2**20, "layout_bytes"),
        ("format: " + "[" * 200 + "]" * 200 + "\n", "layout_depth"),
        ("a0: &a0 []\n" + "".join(f"a{n}: &a{n} [*a{n - 1}]\n" for n in range(1, 99)), "layout_depth"),
        (LAUGHS, "layout_aliases"),
        ("{format: t, records: {record: R, fields: {a: {at: 1, pic: X, occurs: 999999999}}}}", "layout_values"),
        ("{format: t, records: {record: R, fields: {a: {occurs: 999, fields: {b: {at: 1, pic: X, occurs: 999}}}}}}", "layout_values"),
        ("{format: t, records: {record: R, fields: {a: {at: 99999999999, pic: X}}}}", "line_bytes"),
        ("{format: t, records: {record: R, fields: {a: {at: 1, pic: X(9999999)}}}}", "line_bytes"),
    ],
    ids=lambda value: value if len(value) < 20 else "",
)  # fmt: skip
def test_layouts_are_bounded(layout, limit):
    with pytest.raises(fixrec.LayoutError, match=rf"Limits\({limit}="):
        fixrec.load_format(layout)


def test_a_layout_that_holds_itself_is_refused(tmp_path):
    (path := tmp_path / "a.yaml").write_text("include: a.yaml\n")
    (tmp_path / "format.yaml").write_text("format: t\n")
    circular = {"format": "t"}
    circular["records"] = [circular]
    for layout in (path.parent, circular):
        with pytest.raises(fixrec.LayoutError, match="layout_depth"):
            fixrec.load_format(layout)


def test_nothing_in_a_layout_runs(tmp_path):
    code = f"__import__('os').mkdir('{tmp_path}/ran')"
    with pytest.raises(fixrec.LayoutError, match="no YAML tags"):
        fixrec.load_format(f"format: !!python/object/apply:os.mkdir ['{tmp_path}/ran']\n")
    with pytest.raises(fixrec.LayoutError, match="cannot use the name"):
        one_record(f'"a = {code}; b": {{at: 1, pic: X}}')
    format = one_record(
        f'a: {{at: 1, pic: X(200), default: "{code}", doc: "\\"\\"\\"; {code}; \\"\\"\\""}}'
    )
    assert fixrec.read(b" \n", format)[0].a == code
    exec(fixrec.stubs(format), {})
    assert not (tmp_path / "ran").exists()
