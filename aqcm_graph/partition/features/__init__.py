"""Node features as one more layer: each node is tied to those whose diffused features are like its own."""
