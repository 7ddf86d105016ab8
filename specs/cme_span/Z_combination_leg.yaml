record: CombinationLeg
id: "Z "
doc: One leg of a combination.
length: 78
include: ../jscc_span/shared/product_type.yaml
key: [exchange, combination_product, combination_month, combination_day, number]
fields:
  exchange:            {at: 3,  pic: X(3)}
  combination_product: {at: 6,  pic: X(10)}
  combination_type:    {at: 16, pic: X(5), codes: {STRIP: strip, CAL: calendar, I/C: intercommodity}}
  combination_month:   {at: 21, pic: 9(6), optional: true, doc: YYYYMM.}
  combination_day:     {at: 27, pic: X(2), default: "", doc: Day or week code.}
  number:              {at: 36, pic: 9(3)}
  side:                {at: 39, pic: X, doc: A or B.}
  ratio:               {at: 40, pic: 9(3), fraction: {at: 64, pic: V9(4), other: zero}, unconfirmed: That the fraction is in ten-thousandths.}
  product:             {at: 43, pic: X(10)}
  product_type:        {at: 53, pic: X(3)}
  month:               {at: 56, pic: 9(6), optional: true, doc: YYYYMM.}
  day:                 {at: 62, pic: X(2), default: "", doc: Day or week code.}
  price_given:         {at: 68, pic: X, default: false, flag: {yes: Y, no: N, other: false}}
  price_usage:         {at: 69, pic: X(2), default: "", codes: {L: as it is, S+: plus the strike, S-: minus the strike}, doc: On exercise.}
  price:               {at: 71, pic: 9(7), sign: {at: 78, other: plus}, optional: true, unconfirmed: That it is scaled as its product's price is.}
