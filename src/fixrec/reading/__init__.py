"""Sources to records: open, recognise, frame, join, decode."""
