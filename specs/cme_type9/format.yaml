format: cme_type9
doc: >-
  The debt securities in CME's standard (80-byte) SPAN risk parameter file, which are margined as
  equivalent futures positions. The file's other records are kept unparsed.
source: CME, SPAN Risk Parameter File - Standard Format, Type "9" Records.
edition: Undated.
encoding: latin-1
length: 80
detect:
  - {match: [{at: 1, is: "1"}, {at: 22, is: U}], doc: The exchange header.}
  - {match: {is: ["91", "92"]}, doc: An excerpt.}
others: ["0", "1", "2", "3", "4", "5", "6", "81", "82", B, C, "E ", "P ", R, S, "T ", V, "X ", "Y ", "Z "]
