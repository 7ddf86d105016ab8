"""What several test modules share."""

import os
import warnings
from contextlib import contextmanager
from decimal import Decimal
from pathlib import Path
from unittest import mock

import attrs
import pytest

import fixrec

ROOT = Path(__file__).resolve().parents[2]
EXAMPLES = ROOT / "examples"


def shared(path):
    """A file that other people produced. It is kept beside the checkout, not in it."""
    found = ROOT.parent / "shared" / path
    if not found.exists():
        reason = f"other people's files are not at {found}"
        pytest.fail(reason) if os.environ.get("CI") else pytest.skip(reason)
    return found


def one_record(fields, **format_keys):
    """A format with a single record type, `Row`, from the YAML of its fields."""
    keys = "".join(f"{key}: {value}\n" for key, value in format_keys.items())
    return fixrec.load_format(f"format: t\n{keys}records:\n- record: Row\n  fields: {{{fields}}}\n")


DATA = EXAMPLES / "data"
SYNTHETIC = {
    "tase_risk_array": (DATA / "0086.tas").read_bytes(),
    "jscc_span": (DATA / "jscc.rpf").read_bytes(),
    "cme_type9": (DATA / "type9.par").read_bytes(),
    "cme_span": (DATA / "cme.pa2").read_bytes(),
}


def put(data, line, column, text):
    """The file with some bytes replaced. Lines and columns count from 1."""
    lines = data.split(b"\n")
    old = lines[line - 1].ljust(column - 1)
    lines[line - 1] = old[: column - 1] + text + old[column - 1 + len(text) :]
    return b"\n".join(lines)


def line_of(data, prefix):
    """The number of the first line that starts so."""
    return next(n for n, line in enumerate(data.split(b"\n"), 1) if line.startswith(prefix))


def failure(*arguments, **options):
    with pytest.raises(fixrec.ReadError) as caught:
        fixrec.read(*arguments, **options)
    return caught.value


@contextmanager
def chunks_of(size):
    """Small files then take the paths that large ones do."""
    with (
        mock.patch("fixrec.reading.opening.CHUNK", size),
        mock.patch("fixrec.tables.batches.CHUNK", size),
        mock.patch("fixrec.reading.opening.HEAD", 1024),
    ):
        yield


def plain(value):
    """A record as a table's row would be."""
    if isinstance(value, tuple):
        return [plain(item) for item in value]
    if attrs.has(type(value)):
        names = [a.name for a in attrs.fields(type(value)) if not a.name.startswith("_")]
        return {name: plain(getattr(value, name)) for name in names}
    return value


def _exact(value):
    """A float in a table stands for its shortest decimal."""
    if isinstance(value, list):
        return list(map(_exact, value))
    if isinstance(value, dict):
        return {name: _exact(item) for name, item in value.items()}
    return Decimal(repr(value)) if isinstance(value, float) else value


def assert_tables_agree(data, format, **options):
    """Tables give the values that records do, or the same error."""
    with warnings.catch_warnings(record=True) as warned:
        warnings.simplefilter("always")
        try:
            tables = fixrec.read_tables(data, format, **options)
        except fixrec.ReadError as error:
            if "read this file as records" not in str(error):  # an exponent beyond 38 digits
                assert vars(error) == vars(failure(data, format, **options))
            return
    doc = fixrec.read(data, format, **options)
    rows = {cls.__name__: [plain(r) for r in doc.select(cls)] for cls in doc.format.records}
    for table in tables.values():
        table.validate(full=True)
    assert {n: _exact(t.to_pylist()) for n, t in tables.items()} == {
        n: r for n, r in rows.items() if r
    }
    assert len(warned) == bool(doc.problems)
