"""Tables in binary files, and node tables."""
