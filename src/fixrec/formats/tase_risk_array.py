"""The Tel Aviv Stock Exchange's file 86: risk arrays of derivatives."""

from fixrec.formats import _fill

_fill(globals())
