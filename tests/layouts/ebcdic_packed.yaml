format: accounts
encoding: cp037
length: 2202
records:
  - record: Client
    fields:
      id:            {at: 1,  pic: S9(4), usage: binary}
      short_name:    {at: 3,  pic: X(10)}
      company_id:    {at: 13, pic: 9(5), usage: packed}
      client_id:     {at: 16, pic: X(15)}
      registration:  {at: 31, pic: X(10)}
      account_count: {at: 41, pic: 9(3), usage: packed}
      accounts:
        item: Account
        occurs: 80
        counted_by: account_count
        fields:
          number: {at: 43, pic: X(24)}
          type:   {at: 67, pic: 9(5), usage: packed}
