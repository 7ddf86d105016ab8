include: ../jscc_span/81_82_risk_array.yaml
unconfirmed: That the two lines are always adjacent. Strikes of +k and -k have the same key columns.
