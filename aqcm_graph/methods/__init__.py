"""What builds on partitions: overlapping communities, points, snapshots, and the community around seeds."""
