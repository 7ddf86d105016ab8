record: ProductRedefinition
id: "R "
doc: Relabels a product as another exchange's, so that the two can share a combined commodity.
key: [exchange, product]
fields:
  exchange:                     {at: 3,  pic: X(3)}
  product:                      {at: 6,  pic: X(10)}
  combined_commodity:           {at: 16, pic: X(6)}
  alternate_exchange:           {at: 22, pic: X(3)}
  alternate_product:            {at: 25, pic: X(10)}
  alternate_combined_commodity: {at: 35, pic: X(6)}
