"""Communities that share nodes."""
