"""JSCC's SPAN risk parameter file."""

from fixrec.formats import _fill

_fill(globals())
