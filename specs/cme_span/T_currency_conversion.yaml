include: ../jscc_span/T_currency_conversion.yaml
