"""Fields that may hold no value."""

from typing import Any

import attrs

from fixrec.fields.kind import BLANKS, Invalid, Kind


@attrs.frozen
class Absent:
    """Reads a blank cell, or one of some spellings, as `value`: None, or a default.

    Only the first `own` columns decide; a sign or an exponent does not make a value.
    """

    kind: Kind
    own: int
    blank: bool
    spellings: tuple[str, ...]
    written: str
    """The cell for None."""
    value: Any = attrs.field(eq=repr)

    @property
    def width(self) -> int:
        return self.kind.width

    def is_absent(self, cell: str) -> bool:
        own = cell[: self.own]
        return own in self.spellings or (self.blank and not own.strip(BLANKS))

    def read(self, cell: str) -> Any:
        return self.value if self.is_absent(cell) else self.kind.read(cell)

    def write(self, value: object) -> str:
        if value is None and self.value is None:
            return self.written
        cell = self.kind.write(value)
        if self.is_absent(cell) and self.kind.read(cell) != self.value:
            raise Invalid(f"it would read back as {self.value!r}")
        return cell


def usual(kind: Kind) -> Any:
    """The kind of all cells but blank ones."""
    return kind.kind if type(kind) is Absent and not kind.spellings else kind
