"""A compiled layout, as users hold it."""

from collections.abc import Callable
from typing import Any

from fixrec.compiler.classes import Classes, make_classes
from fixrec.compiler.plan import Plan
from fixrec.compiler.records import Record
from fixrec.errors import nearest
from fixrec.fields.charset import Charset, charset
from fixrec.layout.model import Layout
from fixrec.layout.nodes import fail
from fixrec.layout.structure import unstructure
from fixrec.limits import Limits

Recipe = tuple[Callable[..., "Format"], tuple[Any, ...]]
"""How another process gets the same format."""


class Format:
    """A fixed-width format, made by `load_format`. Its record classes are its attributes."""

    def __init__(self, layout: Layout, limits: Limits, module: str, recipe: Recipe) -> None:
        try:
            native = charset(layout.encoding, layout.columns == "characters")
        except LookupError as error:
            fail(layout.place("encoding"), str(error))
        self._limits = limits
        self._recipe = recipe
        self._classes: Classes = {}
        self._plan = Plan(layout, native, self._classes, limits)
        self._plans = {native: self._plan}
        self._classes |= make_classes(self._plan.rows, module)
        for cls in self._classes.values():
            cls._format = self
        vars(self).update(self._classes)

    @property
    def name(self) -> str:
        return self._plan.layout.format

    @property
    def records(self) -> tuple[type[Record], ...]:
        """The record classes, in the layout's order."""
        return tuple(self._classes[name] for name in self._plan.rows)

    @property
    def layout(self) -> dict[str, Any]:
        """The layout as plain data, which `load_format` accepts."""
        data: dict[str, Any] = unstructure(self._plan.layout)
        return data

    def _plan_for(self, charset: Charset) -> Plan:
        if charset not in self._plans:
            self._plans[charset] = Plan(self._plan.layout, charset, self._classes, self._limits)
        return self._plans[charset]

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_"):
            raise AttributeError(name)
        raise AttributeError(f"{self.name} has no class {name}{nearest(name, self._classes)}")

    def __reduce__(self) -> Recipe:
        return self._recipe

    def __repr__(self) -> str:
        return f"<Format {self.name!r}: {', '.join(self._plan.rows)}>"
