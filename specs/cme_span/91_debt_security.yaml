record: DebtSecurity
id: "91"
doc: A security, and one future in which it makes an equivalent position. There is one per future.
key: [country, instrument_id, exchange, target_product, target_month]
fields:
  exchange:          {at: 3,  pic: X(3)}
  target_product:    {at: 8,  pic: X(10), doc: The equivalent future.}
  target_month:      {at: 18, pic: 9(6), doc: YYYYMM.}
  country:           {at: 27, pic: X(3), doc: Of the issuer.}
  instrument_id:     {at: 32, pic: X(15), doc: "CUSIP, ISIN or another primary ID."}
  currency:          {at: 47, pic: X(3), doc: ISO code.}
  currency_code:     {at: 50, pic: X, default: ""}
  maturity_date:     {at: 51, pic: 9(8), date: YYYYMMDD, optional: true}
  coupon_rate:       {at: 59, pic: 9(2)V9(3), optional: true, doc: Percent.}
  conversion_factor: {at: 64, pic: 9(2)V9(7), doc: "The equivalent position per 1,000 of par."}
