record: Header
id: "01"
doc: The first record of the file.
fields:
  file_id:       {at: 7,  pic: 9(2), const: "86"}
  business_date: {at: 9,  pic: 9(6), date: YYMMDD, doc: TASE's "Date"., unconfirmed: The century; 1969 to 2068 is assumed.}
  version:       {at: 15, pic: 9(2)}
  valid_date:    {at: 27, pic: 9(8), date: YYYYMMDD, none: "0"}
  long_file_id:  {at: 69, pic: 9(4), const: "0086"}
