record: Exchange
id: "1 "
doc: Opens the records of one exchange.
key: exchange
fields:
  exchange:      {at: 3, pic: X(3)}
  exchange_code: {at: 8, pic: X(2), default: ""}
