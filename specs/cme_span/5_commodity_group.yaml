include: ../jscc_span/5_commodity_group.yaml
