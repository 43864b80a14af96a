"""Choosing the scale: the default, exactly k, and the profile across resolutions."""
