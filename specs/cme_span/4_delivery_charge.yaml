include: ../jscc_span/4_delivery_charge.yaml
unconfirmed: That methods 02 to 08 have the columns of method 10, and that the risk exponent scales the basis risk rate.
fields:
  months:
    fields:
      day: {at: 57, pic: X(2), every: 2, default: "", doc: Day or week code.}
  short_option_method:      {default: "2"}
  short_option_aggregation: {at: 80, pic: X, default: "", unconfirmed: A third party's finding; its codes are not known.}
