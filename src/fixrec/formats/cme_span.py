"""CME's expanded SPAN risk parameter file (.pa2), which other clearing houses use too."""

from fixrec.formats import _fill

_fill(globals())
