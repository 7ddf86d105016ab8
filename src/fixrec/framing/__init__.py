"""Bytes to lines and back: byte-order marks, encodings, line ends. No I/O, and no fields."""
