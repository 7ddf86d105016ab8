"""The scanning risk of a small portfolio: its worst scenario, per combined commodity.

This is one part of a SPAN margin. Spread charges, credits and option minimums are left out.
"""

from pathlib import Path

from fixrec.span import SCENARIOS, contracts

# (product, type, right, strike): contracts held
PORTFOLIO = {
    ("ES", "FUT", "", None): 3,
    ("ES", "OOF", "P", 4900): 4,
    ("ES", "OOF", "C", 5200): -2,
    ("21", "FUT", "", None): -10,
}

losses = {}
for contract in contracts(Path(__file__).parent / "data" / "cme.pa2"):
    key = contract.product, contract.product_type, contract.right, contract.strike
    if contract.futures_month == 202603 and key in PORTFOLIO:
        if contract.risk_array is None:
            raise SystemExit(f"{key}: {contract.reasons['risk_array']}")
        totals = losses.setdefault((contract.combined_commodity, contract.currency), [0] * 16)
        for index, loss in enumerate(contract.risk_array):
            totals[index] += PORTFOLIO[key] * loss

for (commodity, currency), totals in losses.items():
    worst = max(totals)
    print(f"{commodity}: {max(worst, 0):,} {currency} ({SCENARIOS[totals.index(worst)]})")
