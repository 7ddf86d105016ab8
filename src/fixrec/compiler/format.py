"""A compiled layout, as users hold it."""

import json
import weakref
from collections.abc import Callable
from typing import Any

from fixrec.compiler.checks import check_size
from fixrec.compiler.classes import Classes, make_classes
from fixrec.compiler.plan import Plan
from fixrec.compiler.records import Record
from fixrec.errors import nearest
from fixrec.fields.charset import Charset, charset
from fixrec.layout.loader import LayoutSource, load_layout
from fixrec.layout.model import Layout
from fixrec.layout.nodes import fail
from fixrec.layout.structure import unstructure
from fixrec.limits import DEFAULT_LIMITS, Limits

Recipe = tuple[Callable[..., "Format"], tuple[Any, ...]]
"""How another process gets the same format."""


class Format:
    """A fixed-width format, made by `load_format`. Its record classes are its attributes."""

    def __init__(self, layout: Layout, limits: Limits, module: str, recipe: Recipe) -> None:
        check_size(layout, limits)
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


_loaded: weakref.WeakValueDictionary[str, Format] = weakref.WeakValueDictionary()


def load_format(path: LayoutSource, *, limits: Limits = DEFAULT_LIMITS) -> Format:
    """Compile a layout: a YAML file, a folder with a format.yaml, YAML text, or a dict.

    An edited layout gives a new format with new classes; an unchanged one gives the same format.
    """
    layout = load_layout(path, limits)
    check_size(layout, limits)
    return _compile(json.dumps(unstructure(layout)), limits, layout)


def _compile(key: str, limits: Limits, layout: Layout | None = None) -> Format:
    if not (format := _loaded.get(key)):
        layout = layout or load_layout(json.loads(key), _ROOMY)
        module = "".join(char if char.isalnum() else "_" for char in layout.format)
        format = _loaded[key] = Format(layout, limits, module, (_compile, (key, limits)))
    return format


# A pickled layout has passed its limits once, and is larger now that its aliases are spelled out.
_ROOMY = Limits(layout_bytes=2**40, layout_depth=400)
