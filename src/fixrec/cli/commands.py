"""One function per command. Its docstring is its help."""

import contextlib
import itertools
import json
import os
import sys
from argparse import Namespace
from collections.abc import Iterator
from decimal import Decimal, InvalidOperation
from pathlib import Path
from typing import Any

import fixrec
from fixrec import FixrecError, Format, Limits, ReadError
from fixrec.catalog import outlines, resolve
from fixrec.cli import csv_output, json_lines
from fixrec.cli.terminal import as_flags, meter, say
from fixrec.document import class_named
from fixrec.errors import nearest, printable
from fixrec.fields.kind import plural
from fixrec.layout.schema import layout_schema
from fixrec.views import display, reference
from fixrec.writing.targets import open_target

_KINDS = {".jsonl": "jsonl", ".ndjson": "jsonl", ".csv": "csv", ".parquet": "parquet"}


def _format(args: Namespace) -> Format | None:
    if args.format is None:
        return None
    is_path = os.path.exists(args.format) or not args.format.isidentifier()
    if is_path and args.format not in outlines():
        return fixrec.load_format(Path(args.format), limits=Limits(**dict(args.limit)))
    return resolve(args.format)


def _source(name: str) -> Any:
    return sys.stdin.buffer if name == "-" else name


def _options(args: Namespace, **limits: int) -> dict[str, Any]:
    return {
        "join": not args.no_join,
        "encoding": args.encoding,
        "member": args.member,
        "limits": Limits(**limits | dict(args.limit)),
        "progress": meter,
    }


def show(args: Namespace) -> int:
    """a file's summary, some of its records, or one line explained"""
    source, format = _source(args.file), _format(args)
    if args.line is not None:
        where = {"line": args.line, "encoding": args.encoding, "member": args.member}
        say(fixrec.explain(source, format, **where))
        return 0
    with fixrec.iter_records(source, format, on_error="keep", **_options(args)) as records:
        if not args.record and not args.where and args.first is None:
            say(as_flags(display.Summary(records.format, records, records.problems).text()))
            return 0
        classes = (
            [class_named(records.format, args.record)] if args.record else records.format.records
        )
        names = dict.fromkeys(name for cls in classes for name in cls._fields)
        for name in (name for name, _ in args.where if name not in names):
            raise FixrecError(f"there is no field {name}{nearest(name, names)}")
        chosen = (
            record
            for record in records
            if (not args.record or type(record) in classes)
            and all(_has(record, name, value) for name, value in args.where)
        )
        for record in itertools.islice(chosen, 10 if args.first is None else args.first or None):
            say(display.record_text(record))
        for problem in records.problems[:1]:
            print(f"fixrec: check the file: {as_flags(str(problem))}", file=sys.stderr)
    return 0


def _has(record: Any, name: str, wanted: str) -> bool:
    if name not in record._fields:
        return False
    value = getattr(record, name)
    if type(value) in (int, Decimal):
        with contextlib.suppress(InvalidOperation):
            return bool(value == Decimal(wanted))
    return display.show(value) == wanted


def check(args: Namespace) -> int:
    """list every problem; exit with 1 if there is any"""
    format, status = _format(args), 0
    for file in args.files:
        found = 0
        for problem in _problems(_source(file), format, _options(args, problems=sys.maxsize)):
            say(as_flags(str(problem)))
            found += 1
        say(f"{printable(file)}: {plural(found, 'problem') if found else 'ok'}")
        status |= bool(found)
    return status


def _problems(source: Any, format: Format | None, options: dict[str, Any]) -> Iterator[ReadError]:
    problems: list[ReadError] = []
    try:
        records = fixrec.iter_records(source, format, on_error="keep", **options)
        problems = records.problems
        for _ in records:
            yield from problems
            problems.clear()
    except ReadError as error:
        problems.append(error)
    yield from problems


def _kind(name: str) -> str | None:
    return _KINDS.get(Path(name.lower().removesuffix(".gz").removesuffix(".zip")).suffix)


def convert(args: Namespace) -> int:
    """a file to JSON Lines, CSV or Parquet; or JSON Lines back to fixed width"""
    source, format = _source(args.file), _format(args)
    back = _kind(args.file) == "jsonl"
    kind = args.to or ("fixed" if back else "jsonl" if args.output == "-" else _kind(args.output))
    if not kind:
        raise FixrecError("end the output's name with .jsonl, .csv or .parquet, or pass --to")
    if _kind(args.file) in ("csv", "parquet") or (back and not args.to and _kind(args.output)):
        raise FixrecError("fixed width converts to the other kinds, and JSON Lines to fixed width")
    to_screen = args.output == "-" and sys.stdout.isatty()
    if (kind == "parquet" and args.output == "-") or (kind == "fixed" and to_screen):
        raise FixrecError("name a file for this output")
    target = sys.stdout.buffer if args.output == "-" else args.output
    if kind == "fixed":
        fixrec.write(json_lines.load(source, format, args.member), target, format)
        return 0
    options: dict[str, Any] = _options(args) | {"progress": not to_screen and meter}
    if kind == "parquet" and not (format or os.path.isfile(args.file)):
        raise FixrecError("Parquet from a pipe needs --format")
    if kind == "parquet":
        if not format:
            with fixrec.iter_records(source, **options) as opened:
                format = opened.format
        fixrec.to_parquet(source, _one_class(format, args), args.output, **options)
        return 0
    with fixrec.iter_records(source, format, **options) as records:
        if kind == "csv":
            cls = _one_class(records.format, args)
            lines = csv_output.dump((r for r in records if type(r) is cls), cls, to_screen)
        else:
            cls = args.record and class_named(records.format, args.record)
            chosen = (record for record in records if not cls or type(record) is cls)
            lines = json_lines.dump(chosen, records.format, with_source=not args.values_only)
        with open_target(target, None) as put:
            for line in lines:
                put(line.encode())
        for problem in records.problems[:1]:
            print(f"fixrec: check the file: {as_flags(str(problem))}", file=sys.stderr)
    return 0


def _one_class(format: Format, args: Namespace) -> Any:
    names = [row.name for row in format._plan.record_rows(not args.no_join)]
    if (name := args.record or (len(names) == 1 and names[0])) not in names:
        raise FixrecError(f"name one class with --record{nearest(name or '', names)}")
    return class_named(format, name)


def diff(args: Namespace) -> int:
    """what changed between two files; exit with 1 if anything did"""
    changes = fixrec.diff(_source(args.old), _source(args.new), _format(args), **_options(args))
    for change in changes:
        say(change)
    return int(bool(changes))


def layout(args: Namespace) -> int:
    """a format's tables, or its stubs"""
    format = _format(args)
    if args.schema:
        say(json.dumps(layout_schema(), indent=1))
    elif not format:
        if args.stubs or args.markdown or args.record:
            raise FixrecError("name a format")
        say("\n".join(f"{name:16} {outline.doc}" for name, outline in outlines().items()))
    elif args.stubs or args.markdown:
        print(fixrec.stubs(format) if args.stubs else reference.markdown(format), end="")
    else:
        classes = [class_named(format, args.record)] if args.record else format.records
        say("\n\n".join(f"{cls.__name__}: {cls.__doc__}" for cls in classes))
    return 0
