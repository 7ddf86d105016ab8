"""Scale one product's risk arrays by 1.5 and write the file back: stress_test.py [OUTPUT]

The file is streamed, so its size does not matter. A value that outgrows its five digits stops the
write, and leaves no half-written file.
"""

import sys
from decimal import Decimal
from pathlib import Path

import attrs

import fixrec
from fixrec.formats.cme_span import RiskArray

SOURCE = Path(__file__).parent / "data" / "cme.pa2"
TARGET = sys.argv[1] if sys.argv[1:] else "stressed.pa2"


def stressed(record):
    if isinstance(record, RiskArray) and record.product == "ES":
        # fixrec never rounds for you.
        return attrs.evolve(record, values=[round(v * Decimal("1.5")) for v in record.values])
    return record


fixrec.write(map(stressed, fixrec.iter_records(SOURCE)), TARGET)
print(f"{len(fixrec.diff(SOURCE, TARGET))} arrays differ in {TARGET}")
