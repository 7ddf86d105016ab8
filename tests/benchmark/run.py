"""Measure fixrec beside its peers: python tests/benchmark/run.py [--large]

Each figure is the best of several rounds, in which fixrec and its peer take turns. Peak memory is
measured in a process of its own, and needs Linux.
"""

import argparse
import gc
import os
import platform
import subprocess
import sys
import tempfile
import time
from importlib import metadata
from pathlib import Path

import attrs
import files
import peers
import pyarrow.compute as pc

import fixrec
import fixrec.span
from fixrec.formats import cme_span, jscc_span, tase_risk_array


def seconds(work):
    gc.collect()
    start = time.perf_counter()
    result = work()
    elapsed = time.perf_counter() - start
    del result
    return elapsed


def race(name, ours, peer_name=None, peer=None, rounds=7):
    times = [(seconds(ours), seconds(peer) if peer else 0) for _ in range(rounds)]
    mine, theirs = map(min, zip(*times, strict=True))
    versus = f"{peer_name} | {theirs:.3f} | {theirs / mine:.1f}x" if peer else "| |"
    print(f"| {name} | {mine:.3f} | {versus} |", flush=True)


def check_peers(paths, trade):
    """The peers read the same values, so the work compared is the same."""
    table = fixrec.read_table(paths["jscc"], jscc_span.RiskArray)
    total = pc.sum(pc.list_flatten(table["values"])).as_py()
    frame = peers.polars_arrays(paths["jscc"])
    assert total == sum(frame[f"v{slot}"].sum() for slot in range(16))
    assert total == sum(sum(array.values) for array in peers.loop_arrays(paths["jscc"]))
    ours, theirs = fixrec.read_table(paths["flat"], trade), peers.ffwf_flat(paths["flat"])
    assert pc.sum(ours["amount"]).as_py() * 100 == pc.sum(theirs["amount"]).as_py()
    assert ours["account"].to_pylist() == theirs["account"].to_pylist()


def tables(paths, trade):
    def table(name, cls):
        return lambda: fixrec.read_table(paths[name], cls)

    jscc = table("jscc", jscc_span.RiskArray)
    race("`read_table`, JSCC", jscc, "polars", lambda: peers.polars_arrays(paths["jscc"]))
    for name, label in (("cme", "CME"), ("zip", "CME zipped")):
        peer = lambda name=name: peers.polars_arrays(paths[name])  # noqa: E731
        race(f"`read_table`, {label}", table(name, cme_span.RiskArray), "polars", peer)
    race("`read_table`, flat", table("flat", trade), "ffwf", lambda: peers.ffwf_flat(paths["flat"]))
    race("`read_table`, TASE", table("tase", tase_risk_array.Derivative))
    race("`contracts_table`, CME", lambda: fixrec.span.contracts_table(paths["cme"]), rounds=3)


def pandas(paths, trade):
    ours = lambda: fixrec.read_table(paths["jscc"], jscc_span.RiskArray)  # noqa: E731
    race(
        "`read_table`, JSCC",
        ours,
        "`pandas.read_fwf`",
        lambda: peers.pandas_arrays(paths["jscc"]),
        3,
    )


def records(paths, trade):
    for name in ("jscc", "cme"):
        ours = lambda name=name: fixrec.read(paths[name])  # noqa: E731
        peer = lambda name=name: peers.loop_arrays(paths[name])  # noqa: E731
        race(f"`read`, {name.upper()}", ours, "slicing loop", peer, 3)
    race("`read`, TASE", lambda: fixrec.read(paths["tase"]), rounds=2)
    race("`read`, flat", lambda: fixrec.read(paths["flat"], only=trade), rounds=2)
    race("`contracts`, CME", lambda: sum(1 for _ in fixrec.span.contracts(paths["cme"])), rounds=1)


def writing(paths, trade):
    target = paths["jscc"].with_name("out.txt")
    for name in ("jscc", "tase"):
        document = fixrec.read(paths[name])
        ours = lambda document=document: fixrec.write(document, target)  # noqa: E731
        peer = lambda name=name: fixrec.read(paths[name])  # noqa: E731
        race(f"`write`, {name.upper()} unedited", ours, "our `read`", peer, 3)
    arrays = fixrec.read(paths["jscc"]).select(jscc_span.RiskArray)
    edits = {
        "one field edited in": lambda a: attrs.evolve(a, settlement_price=a.settlement_price + 1),
        "16 values edited in": lambda a: attrs.evolve(a, values=[v // 2 for v in a.values]),
        "from scratch,": lambda a: attrs.evolve(a, _lines=(), _origin=None),
    }
    for label, edit in edits.items():
        edited = list(map(edit, arrays))
        race(f"`write`, {label} every array", lambda e=edited: fixrec.write(e, target), rounds=1)
    target.unlink()


def alone(setup, work):
    """Seconds, peak megabytes and the value of an expression, in a fresh process."""
    code = (
        f"import fixrec, os, time\n{setup}\nstart = time.perf_counter()\nvalue = {work}\n"
        "status = open('/proc/self/status').read().split()\n"
        "print(time.perf_counter() - start, status[status.index('VmHWM:') + 1], value or 0)"
    )
    elapsed, peak, value = subprocess.check_output([sys.executable, "-c", code]).split()
    return float(elapsed), int(peak) * 1024 / 1e6, float(value)


def memory(paths, large):
    print("\n| work | file, MB | peak, MB | result, MB | µs per array |\n|---|---|---|---|---|")
    flat = f"flat = fixrec.load_format({files.FLAT_LAYOUT!r})"
    cme = "from fixrec.formats.cme_span import RiskArray\nimport fixrec.tables.api, pandas"
    jobs = [
        (f"`read`, {n.upper()}", n, "", "not fixrec.read(path)", 0) for n in ("jscc", "cme", "tase")
    ]
    jobs.append(("`read`, flat", "flat", flat, "not fixrec.read(path, flat)", 0))
    for name, arrays in (("100mb", 400_000), ("1gb", 4_000_000)) if large else (("cme", 0),):
        batches = "not sum(map(len, fixrec.iter_batches(path, RiskArray)))"
        stream = "fixrec.write(fixrec.iter_records(path), os.devnull)"
        jobs += [
            ("`read_table`, CME", name, cme, "fixrec.read_table(path, RiskArray).nbytes", arrays),
            ("`iter_batches`, CME", name, cme, batches, arrays),
            (
                "`iter_records` into `write`, CME",
                name,
                "import fixrec.formats.cme_span",
                stream,
                arrays,
            ),
        ]
    for label, name, setup, work, arrays in jobs:
        setup += f"\npath = {str(paths[name])!r}"
        elapsed, peak, size = min(alone(setup, work) for _ in range(3 if arrays else 1))
        cells = [
            f"{paths[name].stat().st_size / 1e6:.0f}",
            f"{peak:.0f}",
            f"{size / 1e6:.0f}" * bool(size),
        ]
        print(
            f"| {label} | {' | '.join(cells)} | {f'{elapsed / arrays * 1e6:.2f}' if arrays else ''} |",
            flush=True,
        )


def imports():
    print("\n| import | seconds |\n|---|---|")
    for name in ("tase_risk_array", "cme_type9", "jscc_span", "cme_span"):
        code = f"import time; t = time.perf_counter(); import fixrec.formats.{name}; print(time.perf_counter() - t)"
        best = min(float(subprocess.check_output([sys.executable, "-c", code])) for _ in range(7))
        print(f"| `fixrec.formats.{name}` | {best:.2f} |")


def main():
    races = {part.__name__: part for part in (tables, pandas, records, writing)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--arrays", type=int, default=250_000)
    parser.add_argument("--large", action="store_true", help="compare 100 MB with 1 GB too")
    parser.add_argument("--only", nargs="+", choices=[*races, "memory", "imports"])
    parser.add_argument("--folder", type=Path, help="keep the files here, for the next run")
    args = parser.parse_args()
    chosen = args.only or [*races, "memory", "imports"]
    versions = [
        f"{n} {metadata.version(n)}" for n in ("numpy", "pyarrow", "polars", "pandas", "ffwf")
    ]
    print(
        f"{os.cpu_count()} cores, {platform.machine()}, Python {platform.python_version()},",
        ", ".join(versions),
    )
    with tempfile.TemporaryDirectory() as scratch:
        folder = args.folder or Path(scratch)
        folder.mkdir(parents=True, exist_ok=True)
        paths = files.make(folder, args.arrays, args.large)
        print(
            ", ".join(f"{name} {path.stat().st_size / 1e6:.0f} MB" for name, path in paths.items())
        )
        trade = fixrec.load_format(files.FLAT_LAYOUT).Trade
        check_peers(paths, trade)
        print("\n| work | seconds | peer | seconds | fixrec is faster by |\n|---|---|---|---|---|")
        for name in (name for name in races if name in chosen):
            races[name](paths, trade)
        if "memory" in chosen:
            memory(paths, args.large)
    if "imports" in chosen:
        imports()


if __name__ == "__main__":
    main()
