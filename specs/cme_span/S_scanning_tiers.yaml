include: ../jscc_span/S_scanning_tiers.yaml
doc: Tiers for scanning, for spreads between commodities, or for the short option minimum.
length: 138
unconfirmed: That method 02 has no use for its tiers, and that lines of different methods are different records.
fields:
  method:
    codes:
      "02": one tier per month
      "21": the same tiers for scanning and spreading
      "22": tiers for scanning, with others for spreading
      "23": tiers for spreading, with others for scanning
      "30": tiers for the short option minimum
  tier_count: {unless: {method: ["01", "02"]}}
  tiers:
    unless: {method: ["01", "02"]}
    fields:
      start_day:            {at: 84,  pic: X(2), every: 4, default: "", doc: Day or week code.}
      end_day:              {at: 86,  pic: X(2), every: 4, default: "", doc: Day or week code.}
      short_option_minimum: {at: 104, pic: 9(7), every: 7, optional: true, doc: For method 30., unconfirmed: That the risk exponent scales it.}
  weighted_risk_method: {codes: {"1": price risk over net delta, "2": "the same, capped at the scan range", "3": the scan range}, doc: A combined commodity without this record has method 1.}
