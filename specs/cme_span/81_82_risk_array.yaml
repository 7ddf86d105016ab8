include: ../jscc_span/81_82_risk_array.yaml
