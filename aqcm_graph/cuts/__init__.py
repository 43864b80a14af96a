"""Ways to read communities from a hierarchy."""
