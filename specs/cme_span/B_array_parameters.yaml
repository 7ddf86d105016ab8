include: ../jscc_span/B_array_parameters.yaml
length: 173
unconfirmed: The effect of the exponents is inferred. Later editions may have columns past 173, which are kept.
fields:
  base_volatility:        {exponent: {at: 146, pic: 9(2), sign: {at: 148, other: plus}}, unconfirmed: "All nines occurs, and its meaning is not known."}
  volatility_scan_range:  {exponent: {at: 149, pic: 9(2), sign: {at: 151, other: plus}}, unconfirmed: "With quote P, real records hold percents: 25 for 25%."}
  price_scan_range:       {exponent: {at: 166, pic: 9(2), sign: {at: 168, other: plus}}}
  pricing_model:          {unconfirmed: Its codes are not known.}
  reference_price_flag:   {at: 120, pic: X, default: "", unconfirmed: Y or S if the price is given (a third party's reading).}
  reference_price:        {at: 121, pic: 9(7), sign: {at: 128}, optional: true, doc: The underlying's price that decides moneyness at expiry., unconfirmed: That it is scaled as that product's price is.}
  contract_multiplier:    {at: 129, pic: 9(7)V9(7), exponent: {at: 143, pic: 9(2), sign: {at: 145, other: plus}}, optional: true, doc: "This series' contract value factor, or a swap's."}
  discount_factor:        {at: 152, pic: 9(2)V9(10), optional: true, doc: To present value.}
  volatility_scan_quote:  {at: 164, pic: X, default: A, codes: {A: absolute, P: percent of implied volatility}}
  price_scan_quote:       {at: 165, pic: X, default: A, codes: {A: absolute, P: percent of contract value}}
  delivery_margin_method: {at: 169, pic: X(5), default: "", unconfirmed: Only one transcription has it; its codes are not known.}
