"""Lines built at a publisher's columns, and the values they must read as.

A table has one row per field: ``(name, column, text, value)``. The value may be left out where
it is the text. A row with no name is a sign, an exponent or a constant. A repeat gives a tuple
of columns, its texts separated by commas, and a tuple of values; ``"legs.side"`` names a field
of the slots of ``legs``.
"""

import attrs

import fixrec


def put(line, cells):
    """`line` with each text at its 1-based column."""
    for column, text in cells.items():
        assert column + len(text) - 1 <= len(line), f"column {column} is past the end"
        line = line[: column - 1] + text.encode("ascii") + line[column - 1 + len(text) :]
    return line


def line(length, cells, fill=" "):
    """A line of `length` bytes, from texts by column. No two texts may overlap."""
    taken = [column + i for column, text in cells.items() for i in range(len(text))]
    assert len(taken) == len(set(taken)), "cells overlap"
    return put(fill.encode() * length, cells)


def read(format, *lines, **options):
    return fixrec.read(b"".join(each + b"\r\n" for each in lines), format, **options)


def read_one(format, *lines, **options):
    """The single record that the lines make, which must come without problems."""
    doc = read(format, *lines, **options)
    # An excerpt may lack its trailer, which is no fault of a field.
    problems = [each for each in doc.problems if each.field or options.get("join", True)]
    assert not problems, problems
    [record] = doc
    return record


def written(format, *records):
    return fixrec.dumps(records, format).splitlines()


def typed(value):
    """Every public attribute beside its type, so that 1, True and Decimal(1) all differ."""
    if attrs.has(type(value)):
        names = [field.name for field in attrs.fields(type(value))]
        value = {name: getattr(value, name) for name in names if not name.startswith("_")}
    if isinstance(value, dict):
        return {name: typed(each) for name, each in value.items()}
    if isinstance(value, tuple):
        return tuple(typed(each) for each in value)
    return type(value).__name__, value


def assert_has(record, values):
    """The named attributes have these values, and these types."""
    found = typed({name: getattr(record, name) for name in values})
    assert found == typed(values), found


class Case:
    """One line of a record type, and the value of each attribute."""

    def __init__(self, cls, id, length, *rows, item=None, fill=" ", **values):
        self.cls, self.item, self.values = cls, item, values
        cells = {1: id}
        for name, at, text, *value in rows:
            if isinstance(at, int):
                at, texts, value = [at], [text], value[0] if value else text
            else:
                texts = text.split(",")
                value = tuple(value[0] if value else texts)
            assert not cells.keys() & set(at), "cells overlap"
            cells.update(zip(at, texts, strict=True))
            if "." in name:
                name, field = name.split(".")
                slots = values.get(name, [{}] * len(at))
                value = tuple({**s, field: v} for s, v in zip(slots, value, strict=True))
            if name:
                values[name] = value
        self.line = line(length, cells, fill)

    def build(self, **changes):
        """The record, made from the values alone."""
        values = {
            name: tuple(self.item(**slot) for slot in value)
            if self.item and isinstance(value, tuple)
            else value
            for name, value in self.values.items()
        }
        return self.cls(**values | changes)

    def assert_read(self, record, **changes):
        """The record has these values, and no public attribute besides."""
        assert type(record) is self.cls
        found, expected = typed(record), typed(self.values | changes)
        wrong = {
            name: {"expected": expected.get(name), "got": found.get(name)}
            for name in found | expected
            if found.get(name) != expected.get(name)
        }
        assert not wrong, wrong

    def assert_means(self, format, cells, changes):
        """Other text in these cells changes these values alone, and is written back as it was."""
        edited = put(self.line, cells)
        record = read_one(format, edited, join=False)
        self.assert_read(record, **changes)
        assert written(format, record) == [edited], written(format, record)

    def assert_edit(self, format, cells, changes):
        """As `assert_means`; and changing these values changes these cells alone."""
        self.assert_means(format, cells, changes)
        record = attrs.evolve(read_one(format, self.line, join=False), **changes)
        assert written(format, record) == [put(self.line, cells)], written(format, record)
