include: 81_82_risk_array.yaml
record: WideRiskArray
doc: A RiskArray whose values have eight digits. Their decimals are the product's array locator.
unconfirmed: No real 83 or 84 line was at hand to compare with.
joins: [WideRiskArrayStart, WideRiskArrayEnd]
