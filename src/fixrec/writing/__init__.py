"""Records to targets: encode, derive totals, frame, and replace the file in one step."""
