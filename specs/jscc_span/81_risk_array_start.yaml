record: RiskArrayStart
id: "81"
doc: The first line of a RiskArray, with scenarios 1 to 9.
length: 108
include: shared/contract.yaml
fields:
  values: {at: 55, pic: 9(5), sign: {at: 60}, occurs: 9}
