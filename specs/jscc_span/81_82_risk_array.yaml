record: RiskArray
doc: >-
  What one long contract loses in each of 16 scenarios, before the risk exponent; a gain is negative.
  In pairs, with volatility up and then down, the price is unchanged, then up and down by 1/3, 2/3
  and 3/3 of the scan range. The last two are extreme moves up and down, times the covered fraction.
joins: [RiskArrayStart, RiskArrayEnd]
same: [exchange, product, underlying_product, product_type, right, futures_month, futures_day, option_month, option_day, strike]
key: [exchange, product, product_type, right, futures_month, futures_day, option_month, option_day, strike]
