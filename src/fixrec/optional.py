"""Import what an extra provides, or say how to get it."""

import importlib
from typing import Any


def require(module: str, extra: str) -> Any:
    try:
        return importlib.import_module(module)
    except ImportError as error:
        advice = f'install fixrec with its "{extra}" extra, as in: pip install ".[{extra}]"'
        raise ImportError(
            f"this needs {error.name or module}; {advice}", name=error.name
        ) from error
