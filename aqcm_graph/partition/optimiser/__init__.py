"""Raising an objective: Leiden passes, joins of whole groups, and the clusters that passes start from."""
