include: ../jscc_span/shared/inter_commodity_spread.yaml
length: 151
unconfirmed: That further lines repeat the priority. Priorities may wrap, so only adjacent lines are joined.
fields:
  credit_rate: {instead: {when: {credit_method: F}, pic: 9(5)V9(2)}, doc: "Percent, or money for credit method F."}
  legs:
    fields:
      required:    {at: 20,  pic: X, default: true, flag: {yes: [" ", Y], no: N, other: true}, doc: For method 04.}
      credit_rate: {at: 123, pic: 9(3)V9(4), every: 7, optional: true, doc: Percent; used if per_leg_rates., unconfirmed: Whether credit method F rescales it too.}
  method:          {codes: {"04": scanning-based}, unconfirmed: The meaning of other codes.}
  target_required: {at: 94,  pic: X, default: "", doc: For method 04.}
  credit_method:   {at: 101, pic: X, default: W, codes: {W: weighted price risk, F: flat amount}}
  spread_group:    {at: 110, pic: X, default: N, codes: {N: ordinary, S: super spread}}
  target_ratio:    {at: 111, pic: 9(3)V9(4), optional: true, doc: For method 04.}
  minimum_legs:    {at: 118, pic: 9(4), default: 2, doc: For method 04.}
  per_leg_rates:   {at: 122, pic: X, default: false, flag: {yes: Y, no: N, other: false}}
  eligibility:     {at: 151, pic: X, default: "", codes: {N: no credit on customer-segregated legs, H: house accounts only}, doc: Any other code is unrestricted.}
