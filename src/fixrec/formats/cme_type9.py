"""The debt securities in CME's standard (80-byte) SPAN file."""

from fixrec.formats import _fill

_fill(globals())
