include: 81_risk_array_start.yaml
record: WideRiskArrayStart
id: "83"
doc: The first line of a WideRiskArray, with scenarios 1 to 9.
length: 150
fields:
  values:             {at: 55, pic: 9(8), sign: {at: 63}}
  precise_price:      {at: 136, unconfirmed: Only one transcription has it.}
  precise_price_only: {at: 150}
