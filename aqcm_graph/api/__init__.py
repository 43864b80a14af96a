"""The public faces of a run: the entry points, the estimator, the hierarchy and the result."""
