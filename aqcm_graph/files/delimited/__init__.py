"""Delimited text: its dialect, its rows, and the edge list that it holds."""
