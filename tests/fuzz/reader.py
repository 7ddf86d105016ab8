"""Fuzz the readers, with `pip install atheris`: python tests/fuzz/reader.py -max_total_time=300

Any input must give a ReadError, or records that write back to it; and tables must agree.
"""

import gzip
import sys
import tempfile
import zipfile
from pathlib import Path

import atheris

sys.path.insert(0, str(Path(__file__).parents[1]))
with atheris.instrument_imports(include=["fixrec"]):
    import attrs

    import fixrec
    import fixrec.reading.api
    import fixrec.span
    import fixrec.tables.api
    import fixrec.writing.api
from support import EXAMPLES, ROOT, SYNTHETIC, assert_tables_agree, chunks_of

LAYOUTS = [
    *sorted((EXAMPLES / "layouts").glob("*.yaml")),
    *sorted((ROOT / "tests/layouts").glob("*.yaml")),
]
FORMATS = [None, *SYNTHETIC, *map(fixrec.load_format, LAYOUTS)]


def check(data):
    if len(data) < 2:
        return
    format, flags, data = FORMATS[data[0] % len(FORMATS)], data[1], data[2:]
    join, encoding = not flags & 1, "utf-8" if flags & 2 else None
    with chunks_of(700 if flags & 4 else 2**18):
        try:
            doc = fixrec.read(data, format, join=join, encoding=encoding, on_error="keep")
        except fixrec.ReadError:
            return
        if not data.startswith((b"PK", b"\x1f\x8b")):
            assert fixrec.dumps(doc) == data
            copies = [r if isinstance(r, fixrec.Unparsed) else attrs.evolve(r) for r in doc]
            assert fixrec.dumps(copies, doc.format) == data
            if flags & 8:
                assert_tables_agree(data, format, join=join, encoding=encoding)
    assert all(str(problem).isprintable() for problem in doc.problems)
    fixrec.explain(doc[-1])
    if doc.format.name.endswith("_span"):
        list(fixrec.span.contracts(doc))


def seeds(folder):
    files = [(0, data[:2500]) for data in SYNTHETIC.values()]
    files += [
        (index, data[-1500:].partition(b"\n")[2])
        for index, data in enumerate(SYNTHETIC.values(), 1)
    ]
    files += [
        (0, gzip.compress(SYNTHETIC["cme_type9"])),
        (0, SYNTHETIC["cme_type9"].decode().encode("utf-16")),
    ]
    with zipfile.ZipFile(folder / "zip", "w") as archive:
        archive.writestr("a", SYNTHETIC["cme_type9"])
        archive.writestr("b", "other")
    files.append((0, (folder / "zip").read_bytes()))
    for path in (ROOT.parent / "shared/samples").glob("*/*"):
        if path.suffix in (".ach", ".dat", ".bin", ".pa2", ".txt"):
            files += [(index, path.read_bytes()[:4404]) for index in range(4, len(FORMATS))]
    for number, (index, data) in enumerate(files):
        (folder / str(number)).write_bytes(bytes([index, 8]) + data)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as corpus:
        seeds(Path(corpus))
        atheris.Setup([*sys.argv, corpus], check)
        atheris.Fuzz()
