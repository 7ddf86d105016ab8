"""The built-in formats: the folders under specs/."""

import functools
import threading
from pathlib import Path
from types import ModuleType

from fixrec.compiler.format import Format
from fixrec.errors import FixrecError, nearest, quote
from fixrec.layout.loader import MAIN, load_layout
from fixrec.layout.model import Layout
from fixrec.limits import DEFAULT_LIMITS

FormatLike = str | ModuleType | Format

_PACKAGE = Path(__file__).resolve().parent
# A wheel holds specs/ inside the package; a checkout, beside src/.
SPECS = _PACKAGE / "specs" if (_PACKAGE / "specs").is_dir() else _PACKAGE.parents[1] / "specs"

_compiled: dict[str, Format] = {}
_lock = threading.Lock()


@functools.cache
def outlines() -> dict[str, Layout]:
    """Each built-in layout without its records: enough to recognise a file, and quick to load."""
    files = sorted(SPECS.glob(f"*/{MAIN}"))
    return {file.parent.name: load_layout(file, DEFAULT_LIMITS) for file in files}


def builtin(name: str) -> Format:
    with _lock:
        if name not in _compiled:
            if not name.isidentifier() or not (SPECS / name / MAIN).is_file():
                hint = nearest(name, outlines())
                raise FixrecError(
                    f"there is no built-in format {quote(name)}{hint} (a layout of your own goes "
                    "through load_format)"
                )
            layout = load_layout(SPECS / name, DEFAULT_LIMITS)
            module = f"fixrec.formats.{name}"
            _compiled[name] = Format(layout, DEFAULT_LIMITS, module, (builtin, (name,)))
        return _compiled[name]


def resolve(format: FormatLike) -> Format:
    if isinstance(format, Format):
        return format
    if isinstance(format, ModuleType):
        owners = (getattr(value, "_format", value) for value in vars(format).values())
        return next((owner for owner in owners if isinstance(owner, Format)), None) or builtin(
            format.__name__
        )
    return builtin(str(format))
