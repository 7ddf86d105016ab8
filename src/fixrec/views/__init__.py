"""Ways to look at records, files and layouts. No other stage imports these."""
