"""Kinds of field. Each reads a cell and writes it back, and knows nothing of lines."""
