# yaml-language-server: $schema=../../docs/layout.schema.json
format: cotahist
doc: B3's historical quotations, one record per instrument and trading day.
source: The widths of B3's SeriesHistoricas_Layout.pdf; compared with the parser b3fileparser on a real file.
encoding: latin-1
length: 245
line_end: crlf
dated_by: Header.created_date
detect: {match: 00COTAHIST}
records:
  - record: Header
    id: "00"
    required: true
    fields: &file
      file_name:    {at: 3,  pic: X(13)}
      origin:       {at: 16, pic: X(8)}
      created_date: {at: 24, pic: 9(8), date: YYYYMMDD}

  - record: Quote
    id: "01"
    key: [trade_date, ticker, bdi_code, market, term_days]
    fields:
      trade_date:        {at: 3,   pic: 9(8), date: YYYYMMDD}
      bdi_code:          {at: 11,  pic: X(2), codes: {"02": round lot, "62": forward, "78": call, "82": put, "96": odd lot}}
      ticker:            {at: 13,  pic: X(12)}
      market:            {at: 25,  pic: 9(3), codes: {10: cash, 20: odd lot, 30: forward, 70: call, 80: put}}
      issuer:            {at: 28,  pic: X(12)}
      specification:     {at: 40,  pic: X(10)}
      term_days:         {at: 50,  pic: 9(3), optional: true, doc: Of a forward.}
      currency:          {at: 53,  pic: X(4)}
      open:              {at: 57,  pic: 9(11)V99}
      high:              {at: 70,  pic: 9(11)V99}
      low:               {at: 83,  pic: 9(11)V99}
      average:           {at: 96,  pic: 9(11)V99}
      close:             {at: 109, pic: 9(11)V99}
      best_bid:          {at: 122, pic: 9(11)V99}
      best_ask:          {at: 135, pic: 9(11)V99}
      trades:            {at: 148, pic: 9(5)}
      quantity:          {at: 153, pic: 9(18)}
      volume:            {at: 171, pic: 9(16)V99}
      strike:            {at: 189, pic: 9(11)V99}
      strike_correction: {at: 202, pic: 9}
      expiry_date:       {at: 203, pic: 9(8), date: YYYYMMDD, none: "99991231"}
      quote_factor:      {at: 211, pic: 9(7), doc: The number of shares that a price is for.}
      strike_points:     {at: 218, pic: 9(7)V9(6)}
      isin:              {at: 231, pic: X(12)}
      distribution:      {at: 243, pic: 9(3)}

  - record: Trailer
    id: "99"
    fields:
      <<: *file
      record_count: {at: 32, pic: 9(11), count: all}
