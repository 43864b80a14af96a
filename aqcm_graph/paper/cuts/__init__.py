"""Small groups from the hierarchy: the density cut, its post-processing, refinement and strength."""
