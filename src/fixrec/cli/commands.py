"""The commands that only look: one function each, whose docstring is its help."""

import itertools
import json
import sys
from argparse import Namespace
from collections.abc import Iterator
from typing import Any

import fixrec
from fixrec import FixrecError, Format, ReadError
from fixrec.catalog import outlines
from fixrec.cli.options import Where, class_in, format_in, reading_options, source_named, warn_of
from fixrec.cli.terminal import as_flags, complain, say
from fixrec.document import class_named
from fixrec.errors import printable
from fixrec.fields.kind import plural
from fixrec.layout.schema import layout_schema
from fixrec.reading.opening import Options, open_input
from fixrec.reading.reader import Reader
from fixrec.reading.urls import without_password
from fixrec.records import display
from fixrec.records.format import plan_of
from fixrec.views import reference
from fixrec.views.fillers import Fillers


def show(args: Namespace) -> int:
    """a file's summary, some of its records, or one line explained"""
    source, format = source_named(args.file), format_in(args)
    chooses = args.record or args.where or args.first is not None
    if args.line is not None:
        if chooses:
            raise FixrecError("--line does not go with --record, --where or --first")
        place = {"line": args.line, "encoding": args.encoding, "member": args.member}
        say(fixrec.explain(source, format, unpack=not args.no_unpack, **place))
        return 0
    with fixrec.iter_records(source, format, on_error="keep", **reading_options(args)) as records:
        if not chooses:
            summary = display.Summary(plan_of(records.format), records, records.problems)
            say(summary.text(as_flags))
            return 0
        classes = [class_in(records.format, args)] if args.record else records.format.records
        where = Where(args.where, (name for cls in classes for name in cls._fields))
        chosen = where.among(r for r in records if not args.record or type(r) in classes)
        for record in itertools.islice(chosen, 10 if args.first is None else args.first or None):
            say(display.record_text(record))
        if (args.where or args.first is None) and (more := sum(1 for _ in chosen)):
            complain(f"{more:,} more {'matches' if more == 1 else 'match'}; --first 0 shows all")
        where.report(always=True)
        warn_of(records.problems)
    return 0


def check(args: Namespace) -> int:
    """list every problem; exit with 1 if there is any"""
    format, status = format_in(args), 0
    for file in args.files:
        found, fillers = 0, Fillers() if args.fillers else None
        options = Options(on_error="keep", **reading_options(args, problems=sys.maxsize))
        try:
            for problem in _problems(source_named(file), format, options, fillers):
                say(as_flags(problem))
                found += 1
        except BrokenPipeError:
            raise
        except OSError as error:
            complain(error)
            status = 2
            continue
        for finding in fillers.report() if fillers else ():
            say(f"{printable(without_password(file))}: {finding}")
        say(f"{printable(without_password(file))}: {plural(found, 'problem') if found else 'ok'}")
        status = status or int(bool(found))
    return status


def _problems(
    source: Any, format: Format | None, options: Options, fillers: Fillers | None
) -> Iterator[ReadError]:
    """One pass serves both, since a pipe allows no second."""
    problems: list[ReadError] = []
    try:
        with open_input(source, format, options, held=False) as input:
            reader = Reader(input, thorough=True)
            problems = reader.problems.found
            for chunk in input.chunks():
                listing = reader.read(chunk, [])
                if fillers:
                    fillers.add(listing)
                yield from problems
                problems.clear()
            reader.finish()
    except ReadError as error:
        problems.append(error)
    yield from problems


def diff(args: Namespace) -> int:
    """what changed between two files; exit with 1 if anything did"""
    changes = fixrec.diff(
        source_named(args.old), source_named(args.new), format_in(args), **reading_options(args)
    )
    for change in changes:
        say(change)
    return int(bool(changes))


def layout(args: Namespace) -> int:
    """a format's tables, or its stubs"""
    format = format_in(args)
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
