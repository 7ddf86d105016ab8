"""Files of many chunks, which lie past the first bytes that every reader looks at."""

import gzip
import io
from unittest import mock

import pytest

import fixrec
from fixrec.reading.reader import Reader
from support import assert_tables_agree, chunks_of, one_record
from support.archives import zipped

COUNT = 20_000
FIELDS = "n: {at: 1, pic: 9(6)}, text: {at: 7, pic: X(4)}"
LINES = [b"%06dAB%02d" % (n, n % 100) for n in range(COUNT)]
WANTED = {"n": list(range(COUNT)), "text": [f"AB{n % 100:02}" for n in range(COUNT)]}


def stored(data, tmp_path):
    (path := tmp_path / "day").write_bytes(data)
    return path


SOURCES = {
    "path": stored,
    "bytes": lambda data, _: data,
    "stream": lambda data, _: io.BytesIO(data),
    "gzip": lambda data, _: gzip.compress(data),
    "zip": lambda data, tmp_path: stored(zipped({"day": data}), tmp_path),
}
FRAMINGS = {
    "lf": ({}, b"\n".join(LINES) + b"\n"),
    "unended crlf": ({}, b"\r\n".join(LINES)),
    "empty lines": ({}, b"\n\n".join(LINES) + b"\n\n\x1a"),
    "full": ({"length": 10}, b"\n".join(LINES) + b"\n"),
    "line ends as data": ({"length": 12}, b"\1\n\n".join(LINES) + b"\1\n\n"),
    "back to back": ({"length": 10}, b"".join(LINES)),
    "by length": ({"line_end": "none", "length": 11}, b"\n".join(LINES) + b"\1"),
    "footer": ({"skip": "{last_bytes: 3}"}, b"\n".join(LINES) + b"\nEND"),
    "utf-16": ({}, "\n".join(map(bytes.decode, LINES)).encode("utf-16")),
    "prefixed": ({"prefix": "ibm"}, b"".join(b"\0\x0e\0\0" + line for line in LINES)),
}


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize("source", SOURCES)
@pytest.mark.parametrize("framing", FRAMINGS)
def test_each_row_comes_once_from_any_source(framing, source, tmp_path):
    keys, data = FRAMINGS[framing]
    done = []
    with chunks_of(30_001), mock.patch("fixrec.reading.streams._PIECE", 7000):
        table = fixrec.read_table(
            SOURCES[source](data, tmp_path),
            one_record(FIELDS, **keys).Row,
            progress=lambda size, _: done.append(size),
        )
    assert table.to_pydict() == WANTED
    assert done == sorted(done)
    assert done[-1] == len(data)


@pytest.mark.parametrize("byte", [b"\t", b"\r", b"\x1a", b"x"])
def test_an_odd_byte_in_a_late_chunk_is_seen(byte):
    lines = [*LINES[:-9], b"0000" + byte + b"1AB01", b"000002A" + byte + b"02", *LINES[-9:]]
    with chunks_of(30_001):
        for data in (b"\n".join(lines), b"\n".join(lines[:-11] + lines[-10:])):
            assert_tables_agree(data, one_record(FIELDS))


def test_rare_lines_that_lie_apart_are_not_joined():
    format = fixrec.load_format("""
format: t
records:
- {record: Row, id: R, fields: {n: {at: 2, pic: 9}}}
- record: List
  id: L
  continues: {list: items}
  fields: {items: {at: 2, pic: X, occurs: 2}}
""")
    data = b"Lab\nR1\nLcd\nLef\nR2\nLgh\nR3\nR4\nR5\n"
    with mock.patch.object(Reader, "listing", autospec=True, side_effect=Reader.listing) as slow:
        table = fixrec.read_table(data, format.List, lines=True)
    assert table.to_pydict() == {"_line": [1, 3, 6], "items": [[*"ab"], [*"cdef"], [*"gh"]]}
    assert all(b"L" not in call.args[1].data for call in slow.call_args_list)
