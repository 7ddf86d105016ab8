include: ../jscc_span/82_risk_array_end.yaml
length: 171
fields:
  strike:              {sign: {at: 119}}
  implied_volatility:  {exponent: {at: 135, pic: 9(2), sign: {at: 137, other: plus}}, unconfirmed: The exponent's effect is inferred.}
  settlement_price:    {unconfirmed: "An option's price that starts with 999 is no number: third parties read it as a cabinet trade, or as no price."}
  current_delta:       {at: 120, pic: 9V9(4), sign: {at: 125}, optional: true}
  current_delta_basis: {at: 126, pic: X, default: "", codes: {C: today's close, I: today's intraday, P: the prior close, X: none}, unlisted: X}
  start_of_day_price:  {at: 127, pic: 9(7), sign: {at: 134}, optional: true, unconfirmed: That it is scaled as the settlement price is.}
  contract_multiplier: {at: 138, pic: 9(7)V9(7), exponent: {at: 152, pic: 9(2), sign: {at: 154, other: plus}}, optional: true, doc: For variable-tick options; overrides the series'., unconfirmed: The exponent's effect is a third party's reading.}
  strike_multiplier:   {at: 155, pic: 9(7)V9(7), exponent: {at: 169, pic: 9(2), sign: {at: 171, other: plus}}, optional: true, doc: For variable-tick options., unconfirmed: The exponent's effect is a third party's reading.}
