include: ../jscc_span/3_intra_commodity_tiers.yaml
fields:
  tiers:
    fields:
      start_day: {at: 81, pic: X(2), every: 4, default: "", doc: Day or week code.}
      end_day:   {at: 83, pic: X(2), every: 4, default: "", doc: Day or week code.}
  member_ratio:     &one {optional: false, default: 1, unconfirmed: That blank is 1 (a third party's reading).}
  hedger_ratio:     *one
  speculator_ratio: *one
