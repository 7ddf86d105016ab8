record: CommodityGroup
id: "5 "
doc: Combined commodities between which spreads may be credited.
fields:
  group:                {at: 3,  pic: X(3), doc: "JSCC has IDX (indices and equity options) and JGB (government bonds)."}
  combined_commodities: {at: 13, pic: X(6), occurs: 10, unused: zeros}
continues: {list: combined_commodities, same: group}
