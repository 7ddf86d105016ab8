"""A layout to record classes, decoders and encoders. Works on lines, and never sees a file."""
