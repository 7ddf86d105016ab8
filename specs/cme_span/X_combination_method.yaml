record: CombinationMethod
id: "X "
doc: How a combination is margined, and the offset that keeps its prices positive in the file.
unconfirmed: That it belongs to the exchange whose block it stands in.
length: 20
key: product
fields:
  method:       {at: 3,  pic: X, default: "", codes: {S: split allocation, D: delta split allocation, M: modified split allocation}}
  product:      {at: 4,  pic: X(10)}
  price_offset: {at: 14, pic: 9(7), optional: true, doc: "Scaled as a price, and subtracted from its price and its options' strikes."}
