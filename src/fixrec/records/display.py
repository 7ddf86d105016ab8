"""Documents, selections, records and record classes, as text and as HTML.

The HTML sets no colours, so that it suits any notebook theme. All text in it is escaped.
"""

import collections
import itertools
from collections.abc import Callable, Iterable, Sequence
from decimal import Decimal
from typing import Any

from fixrec.errors import ReadError, printable
from fixrec.fields.kind import plural
from fixrec.plan import describe
from fixrec.plan.plan import Plan
from fixrec.plan.structure import State
from fixrec.plan.types import Repeat, Struct

_FIRST = 10
_ITEMS = 50


def show(value: Any) -> str:
    """A value as a person would write it, safe to print."""
    if isinstance(value, tuple):
        return ", ".join(map(show, value[:_ITEMS])) + (", ..." if len(value) > _ITEMS else "")
    if hasattr(value, "_fields"):
        return f"({', '.join(f'{n}={show(getattr(value, n))}' for n in value._fields)})"
    return f"{value:f}" if isinstance(value, Decimal) else printable(str(value))


def escape(text: str) -> str:
    """A dollar sign would start a formula in a notebook."""
    entities = {"&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;", "$": "<span>$</span>"}
    return printable(text).translate(str.maketrans(entities))


def _table(caption: str, head: Sequence[str], rows: Iterable[Iterable[str]]) -> str:
    """The cells are HTML already."""
    style = 'style="text-align:left;vertical-align:top"'
    top = "".join(f"<th {style}>{escape(name)}</th>" for name in head)
    body = "".join(f"<tr>{''.join(f'<td {style}>{c}</td>' for c in row)}</tr>" for row in rows)
    parts = f"<thead><tr>{top}</tr></thead><tbody>{body}</tbody>"
    table = f'<table style="margin-left:0">{parts}</table>'
    return f'<div style="overflow-x:auto">{caption and f"<p>{caption}</p>"}{table}</div>'


class Summary:
    """What a file holds, from one pass over its records."""

    def __init__(self, plan: Plan, records: Iterable[Any], problems: Sequence[ReadError]):
        layout = plan.layout
        name, _, field = (layout.dated_by or "").partition(".")
        rest = iter(records)
        first = list(itertools.islice(rest, 100))
        dates = (getattr(r, field) for r in first if type(r).__name__ == name)
        counts, total = _tree(plan, itertools.chain(first, rest))
        self.counts = [("  " * (len(path) - 1) + path[-1], f"{n:,}") for path, n in counts]
        date = next(dates, None)
        self.title = printable(f"{layout.format}{f' of {date}' if date else ''}")
        self.size = f"{plural(total, 'record')}, {plural(len(problems), 'problem')}"
        self.problems = problems[:5]
        self.more = _more(problems, 5)

    def text(self, word: Callable[[ReadError], str] = str) -> str:
        width = max((len(name + count) for name, count in self.counts), default=0) + 2
        rows = [f"  {name}{count:>{width - len(name)}}" for name, count in self.counts]
        problems = [*map(word, self.problems), *self.more]
        return "\n".join([f"{self.title}: {self.size}", *rows, *problems])

    def html(self) -> str:
        rows = [(escape(name).replace("  ", "&emsp;"), count) for name, count in self.counts]
        problems = "".join(f"<li>{escape(str(line))}</li>" for line in (*self.problems, *self.more))
        table = _table(f"<b>{escape(self.title)}</b>: {self.size}", ("record", "count"), rows)
        return table + (problems and f"<ul>{problems}</ul>")


def _tree(plan: Plan, records: Iterable[Any]) -> tuple[list[tuple[tuple[str, ...], int]], int]:
    """How many there are of each group and class, by path, each below its group; and of all."""
    counts: collections.Counter[tuple[str, ...]] = collections.Counter()
    structure, state, total = plan.structure, State(), 0
    watched = frozenset(itertools.product(structure.names, structure.groups))
    for cls, same in itertools.groupby(records, type):
        run = plan.types.get(cls.__name__), sum(1 for _ in same)
        for size, move in structure.walk(state, [run], watched):
            state, total = move.state, total + size
            path = structure.open_groups(state)[1:] if move.scope else ()
            counts.update(path[:depth] for depth in range(move.keep, len(path) + 1))
            counts[*path, cls.__name__] += size
    order = {path: index for index, path in enumerate(counts)}
    paths = sorted(counts, key=lambda path: [order[path[: n + 1]] for n in range(len(path))])
    return [(path, counts[path]) for path in paths], total


def _more(items: Sequence[Any], shown: int) -> list[str]:
    """The line that stands for the items that are not shown, if there are any."""
    return [f"... and {len(items) - shown:,} more"] if len(items) > shown else []


def record_text(record: Any) -> str:
    if not hasattr(record, "_node"):
        return repr(record)
    lines = [type(record).__name__]
    width = max(map(len, record._fields), default=0)
    for name, member in record._node.holds.items():
        value = getattr(record, name)
        has_items = isinstance(member, Repeat) and isinstance(member.slots[0], Struct)
        first, *others = [show(item) for item in value] if has_items and value else [show(value)]
        meaning = printable(describe.meaning(member, value))
        lines.append(f"  {name:{width}}  {first}{f'  ({meaning})' if meaning else ''}")
        lines += [f"  {'':{width}}  {other}" for other in others]
    return "\n".join(line.rstrip() for line in lines)


def record_html(record: Any) -> str:
    rows = []
    for name, member in record._node.holds.items():
        value = getattr(record, name)
        has_items = isinstance(value, tuple) and value and hasattr(value[0], "_fields")
        cell = _items_html("", value, _ITEMS) if has_items else escape(show(value))
        meaning = describe.meaning(member, value)
        rows.append((escape(name), cell, escape(meaning)))
    return _table(f"<b>{escape(type(record).__name__)}</b>", ("field", "value", "meaning"), rows)


def _items_html(caption: str, items: Sequence[Any], most: int) -> str:
    first = items[:most]
    names = getattr(first[0], "_fields", ()) if len(set(map(type, first))) == 1 else ()
    if names:
        rows = [[_cell(getattr(item, name)) for name in names] for item in first]
    else:
        names, rows = ("record",), [[escape(_clip(repr(item), 200))] for item in first]
    numbered = [[str(index), *row] for index, row in enumerate(rows)]
    more = "".join(f"<p>{line}</p>" for line in _more(items, most))
    return _table(caption, ("", *names), numbered) + more


def _cell(value: Any) -> str:
    text = "" if value is None else _clip(show(value), 40)
    return f'<span style="white-space:nowrap">{escape(text)}</span>'


def _clip(text: str, most: int) -> str:
    return text if len(text) <= most else text[: most - 3] + "..."


def selection_text(selection: Sequence[Any]) -> str:
    lines = [_clip(repr(record), 400) for record in selection[:_FIRST]]
    return "[" + ",\n ".join(lines + _more(selection, _FIRST)) + "]"


def selection_html(selection: Sequence[Any]) -> str:
    classes = {type(record).__name__ for record in selection[:_FIRST]}
    title = f"<b>{escape(classes.pop())}</b>: " if len(classes) == 1 else ""
    return _items_html(title + plural(len(selection), "record"), selection, _FIRST)


def class_html(cls: Any) -> str | None:
    if not (node := getattr(cls, "_node", None)):
        return None
    caption = f"<b>{escape(cls.__name__)}</b>: {escape(describe.summary(node))}"
    rows = [map(escape, entry) for entry in describe.entries(node)]
    return _table(caption, describe.Entry._fields, rows)
