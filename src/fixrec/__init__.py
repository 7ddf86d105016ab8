"""Declarative fixed-width files: YAML layouts in, exact records out, the same bytes back."""

from fixrec.compiler.format import Format, load_format
from fixrec.compiler.records import Record, Unparsed
from fixrec.convert import from_dict, to_dict
from fixrec.document import Document
from fixrec.errors import FixrecError, LayoutError, ReadError, WriteError
from fixrec.limits import Limits
from fixrec.reading.api import iter_records, read
from fixrec.writing.api import dumps, write

__all__ = [
    "Document",
    "FixrecError",
    "Format",
    "LayoutError",
    "Limits",
    "ReadError",
    "Record",
    "Unparsed",
    "WriteError",
    "dumps",
    "from_dict",
    "iter_records",
    "load_format",
    "read",
    "to_dict",
    "write",
]
