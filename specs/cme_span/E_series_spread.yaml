include: ../jscc_span/E_series_spread.yaml
