record: RiskArray
doc: What one long contract loses in each of the 16 scenarios, before the risk exponent. A gain is negative.
joins: [RiskArrayStart, RiskArrayEnd]
same: [exchange, product, underlying_product, product_type, right, futures_month, futures_day, option_month, option_day, strike]
key: [exchange, product, product_type, right, futures_month, futures_day, option_month, option_day, strike]
