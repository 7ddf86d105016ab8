include: ../jscc_span/P_price_conversion.yaml
length: 164
unconfirmed: The effect of the exponents is inferred. Columns past 164 are not known, and are kept.
fields:
  price_alignment:  &alignment
    codes: {C: 32nds and eighths of them, K: 64ths and eighths of them, "0": the last digit is eighths}
    unconfirmed: CME's own list is not known; these are third parties' findings. 4, 7, 9 and B also occur.
  strike_alignment: {<<: *alignment, doc: "Blank for a decimal strike; but where price_alignment is K, strikes end in eighths."}
  contract_multiplier: {exponent: {at: 74, pic: 9(2), sign: {at: 73, other: plus}}}
  quote_method:        {codes: {IDX: index, INT: interest-rate index}}
  exercise_style:      {at: 76,  pic: X(4), default: AMER, codes: {AMER: American, EURO: European}}
  long_name:           {at: 80,  pic: X(35), default: ""}
  positionable:        {at: 115, pic: X, default: true, flag: {yes: Y, no: N, other: true}, doc: Whether positions can be held in it.}
  money_method:        {at: 116, pic: X, default: F, codes: {F: futures-style, N: nominal amounts with OTC rounding, I: interest-rate swap}}
  valuation_method:    {at: 117, pic: X(5), default: "", codes: {FUT: marked to market daily, FUTDA: marked daily with a cash adjustment, FWD: collateralised, EQTY: premium paid}}
  settlement_method:   {at: 122, pic: X(5), default: "", codes: {CASH: cash, DELIV: delivery}}
  fx_spot_credit:      {at: 127, pic: 9V9(4), optional: true, doc: The share of a delivered FX forward's gains credited from spot date to value date.}
  fx_prespot_credit:   {at: 132, pic: 9V9(4), optional: true, doc: The same for the weekdays just before spot.}
  fx_prespot_days:     {at: 137, pic: 9(2), optional: true, doc: How many weekdays that is.}
  fx_forward_credit:   {at: 139, pic: 9V9(4), optional: true, doc: The same for anything further out.}
  equivalent_position_factor: {at: 144, pic: 9(7)V9(7), exponent: {at: 158, pic: 9(2), sign: {at: 160, other: plus}}, optional: true}
  variable_tick:       {at: 161, pic: X, default: false, flag: {yes: "1", no: " ", other: false}}
  quote_currency:      {at: 162, pic: X(3), default: "", doc: Blank if it is the settlement currency.}
