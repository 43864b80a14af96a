"""This package's own readings of a graph: partitions, the tree that holds them, and overlaps."""
