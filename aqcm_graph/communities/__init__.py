"""Partitions read from a hierarchy: by resolution, by count, and at the scale that the data supports."""
