"""One run of AQCM: its options, what it holds, and the communities that are read from it."""
