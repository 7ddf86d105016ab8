record: CombinationOption
id: "Y "
doc: Names the combination that an option is on, whose method it takes.
unconfirmed: That it belongs to the exchange whose block it stands in.
length: 22
key: option_product
fields:
  combination_product: {at: 3,  pic: X(10)}
  option_product:      {at: 13, pic: X(10)}
