record: CurrencyConversion
id: "T "
doc: An amount in the first currency, times the rate, is the amount in the second.
length: 20  # the document gives the filler after the rate no length
key: [from_currency, to_currency]
fields:
  from_currency:      {at: 3,  pic: X(3)}
  from_currency_code: {at: 6,  pic: X, default: ""}
  to_currency:        {at: 7,  pic: X(3)}
  to_currency_code:   {at: 10, pic: X, default: ""}
  rate:               {at: 11, pic: 9(4)V9(6)}
