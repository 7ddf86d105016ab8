record: DebtSecurity
id: "91"
doc: A security, and one future in which it makes an equivalent position. There is one per future.
key: [country, instrument_id, exchange_code, target_product, target_month]
fields:
  exchange_code:     {at: 3,  pic: X(2)}
  target_product:    {at: 5,  pic: X(2), doc: The equivalent future.}
  target_month:      {at: 7,  pic: 9(6), doc: YYYYMM.}
  country:           {at: 13, pic: X(3), doc: Of the issuer.}
  instrument_id:     {at: 16, pic: X(15), doc: "CUSIP, ISIN or another primary ID."}
  currency:          {at: 31, pic: X(3), doc: ISO code.}
  currency_code:     {at: 34, pic: X, default: ""}
  maturity_date:     {at: 35, pic: 9(8), date: YYYYMMDD, optional: true}
  coupon_rate:       {at: 43, pic: 9(2)V9(3), optional: true, doc: Percent.}
  conversion_factor: {at: 48, pic: 9(2)V9(7), doc: "The equivalent position per 1,000 of par."}
