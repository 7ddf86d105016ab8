"""The built-in formats. Importing one compiles its layout; its classes are its attributes."""

from typing import Any as _Any

from fixrec.catalog import builtin as _builtin


def _fill(module: dict[str, _Any]) -> None:
    classes = _builtin(module["__name__"].rpartition(".")[2])._classes
    module.update(classes, __all__=sorted(classes))
