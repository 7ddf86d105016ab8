format: entities
encoding: cp037
length: 64
line_end: none
records:
  - record: Company
    id: C
    fields:
      company_name: {at: 2,  pic: X(20)}
      address:      {at: 22, pic: X(30)}
      taxpayer:     {at: 52, pic: X(8)}
  - record: Person
    id: P
    fields:
      first_name: {at: 2,  pic: X(16)}
      last_name:  {at: 18, pic: X(16)}
      address:    {at: 34, pic: X(20)}
      phone_num:  {at: 54, pic: X(11)}
  - record: PoBox
    id: B
    fields:
      po_number:      {at: 2,  pic: X(12)}
      branch_address: {at: 14, pic: X(20)}
