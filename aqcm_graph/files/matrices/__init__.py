"""Adjacency matrices, in text and in the formats of array libraries."""
