"""Partitions within limits, or from a start."""
