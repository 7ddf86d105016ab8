record: DailyAdjustment
id: "V "
doc: The daily adjustment and value maintenance rates of a future.
key: [exchange, product, futures_month, futures_day]
fields:
  exchange:               {at: 3,  pic: X(3)}
  product:                {at: 6,  pic: X(10)}
  futures_month:          {at: 16, pic: 9(6), optional: true, doc: YYYYMM.}
  futures_day:            {at: 22, pic: X(2), default: "", doc: Day or week code.}
  business_date:          {at: 24, pic: 9(8), date: YYYYMMDD, optional: true}
  long_rate:              {at: 32, pic: 9(5)V9(8), sign: {at: 45}, optional: true, doc: The daily adjustment for longs. A premium is negative.}
  long_rate_kind:         {at: 46, pic: X, default: "", codes: {P: premium, D: discount}, doc: It need not agree with the sign.}
  second_rate:            {at: 47, pic: 9(5)V9(8), sign: {at: 60}, optional: true}
  second_rate_kind:       {at: 61, pic: X, default: "", codes: {P: premium, D: discount}}
  second_rate_is_short:   {at: 62, pic: X, default: false, flag: {yes: S, no: " ", other: false}, doc: "The daily rate for shorts, or else the cumulative rate for longs."}
  long_maintenance_rate:  {at: 63, pic: 9V9(2), optional: true}
  short_maintenance_rate: {at: 66, pic: 9V9(2), optional: true}
  reset_long:             {at: 69, pic: X, optional: true, flag: {yes: Y, no: N, other: false}, doc: Whether the long margin price is reset.}
  long_down_threshold:    {at: 70, pic: 9V9(2), optional: true}
  long_up_threshold:      {at: 73, pic: 9V9(2), optional: true}
  reset_short:            {at: 76, pic: X, optional: true, flag: {yes: Y, no: N, other: false}}
  short_down_threshold:   {at: 77, pic: 9V9(2), optional: true}
  short_up_threshold:     {at: 80, pic: 9V9(2), optional: true}
  product_class:          {at: 83, pic: X(6), default: ""}
