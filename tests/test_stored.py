"""What users stored must open in every later release.

Each folder under stored/ was written in that version of the stored formats, from synthetic data.
Never write one again; add a folder for a new version.
"""

import gzip
import json

import pyarrow.parquet as pq
import pytest

import fixrec
from fixrec.cli import main
from support import ROOT

pytestmark = pytest.mark.parametrize(
    "folder", sorted((ROOT / "tests" / "stored").iterdir()), ids=lambda path: path.name
)


@pytest.mark.parametrize(("name", "record"), [("cme", "RiskArray"), ("tase", "Derivative")])
def test_json_lines_and_parquet(folder, name, record, tmp_path):
    doc = fixrec.read(folder / f"{name}.txt")
    assert main(["convert", str(folder / f"{name}.jsonl.gz"), str(tmp_path / "back")]) == 0
    assert fixrec.read(tmp_path / "back") == doc
    cls = getattr(doc.format, record)
    assert fixrec.from_table(pq.read_table(folder / f"{name}.parquet"), cls) == doc.select(cls)


def test_a_layout(folder):
    format = fixrec.load_format(
        json.loads(gzip.decompress((folder / "layout.json.gz").read_bytes()))
    )
    stored, built_in = (fixrec.read(folder / "cme.txt", own) for own in (format, "cme_span"))
    for old, new in zip(stored, built_in, strict=True):
        assert fixrec.to_dict(old).items() <= fixrec.to_dict(new).items()
