"""What partitions do differently for points."""
