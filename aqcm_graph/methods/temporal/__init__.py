"""Snapshots: how much those around one count, and how communities last from one to the next."""
