"""Communities at every scale from one run of the Automatic Quasi-Clique Merger."""

__version__ = "0.1.0"
