"""Families of sets, the DAG of clusters, and passes over a tree. All are flat arrays of integers."""
