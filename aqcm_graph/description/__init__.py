"""What each community is, and how far to trust it."""
