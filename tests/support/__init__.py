"""What several test modules share."""

import os
from pathlib import Path

import pytest

import fixrec

ROOT = Path(__file__).resolve().parents[2]
EXAMPLES = ROOT / "examples"


def shared(path):
    """A file that other people produced. It is kept beside the checkout, not in it."""
    found = ROOT.parent / "shared" / path
    if not found.exists():
        reason = f"other people's files are not at {found}"
        pytest.fail(reason) if os.environ.get("CI") else pytest.skip(reason)
    return found


def one_record(fields, **format_keys):
    """A format with a single record type, `Row`, from the YAML of its fields."""
    keys = "".join(f"{key}: {value}\n" for key, value in format_keys.items())
    return fixrec.load_format(f"format: t\n{keys}records:\n- record: Row\n  fields: {{{fields}}}\n")
