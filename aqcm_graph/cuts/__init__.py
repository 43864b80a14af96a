"""The paper's readings of a hierarchy: the density cut, its post-processing, and refinement."""
