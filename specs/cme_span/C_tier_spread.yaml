include: ../jscc_span/C_tier_spread.yaml
unconfirmed: That priorities may wrap past 99 (a third party's finding). Only adjacent lines are joined.
