"""SPAN files in real units: contracts with their prices and risk arrays, and debt securities."""

import typing as _typing

from fixrec.span.contract import SCENARIOS, Contract, contracts
from fixrec.span.debt import FuturesPosition, Security, securities

if _typing.TYPE_CHECKING:
    from fixrec.span.table import contracts_table
else:
    from fixrec.optional import late as _late

    def __getattr__(name):
        return _late(globals(), {"table": ("contracts_table",)}, name)


__all__ = [
    "SCENARIOS",
    "Contract",
    "FuturesPosition",
    "Security",
    "contracts",
    "contracts_table",
    "securities",
]
