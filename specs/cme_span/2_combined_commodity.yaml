include: ../jscc_span/2_combined_commodity.yaml
fields:
  combination_method: {default: "", codes: {M: modified split allocation}}
  products:
    fields:
      product_type: {unconfirmed: A third party has also met OOS (option on stock) and FWD (forward).}
      array_locator:
        at: 36
        pic: 9
        sign: {at: 37, other: plus}
        default: 0
        doc: The decimals of this product's array values.
        unconfirmed: That it divides is a third party's reading; that a negative one multiplies is inferred.
