"""Similarities: the diffusion on a graph, exact or truncated, and those of points and given matrices."""
