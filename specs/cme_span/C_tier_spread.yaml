include: ../jscc_span/C_tier_spread.yaml
