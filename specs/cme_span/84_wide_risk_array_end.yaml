include: 82_risk_array_end.yaml
record: WideRiskArrayEnd
id: "84"
doc: The second line of a WideRiskArray, with scenarios 10 to 16.
length: 192
fields:
  values:              {at: 55, pic: 9(8), sign: {at: 63}}
  composite_delta:     {at: 118, sign: {at: 123}}
  implied_volatility:  {at: 124, exponent: {at: 156, pic: 9(2), sign: {at: 158}}}
  settlement_price:    {at: 132, sign: {at: 139}}
  strike:              {sign: {at: 140}}
  current_delta:       {at: 141, sign: {at: 146}}
  current_delta_basis: {at: 147}
  start_of_day_price:  {at: 148, sign: {at: 155}}
  contract_multiplier: {at: 159, exponent: {at: 173, pic: 9(2), sign: {at: 175}}}
  strike_multiplier:   {at: 176, exponent: {at: 190, pic: 9(2), sign: {at: 192}}}
