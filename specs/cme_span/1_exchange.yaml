include: ../jscc_span/1_exchange.yaml
