"""AQCM as Payne and colleagues published it: the diffusion similarity, the merger, and the cuts of its hierarchy."""
