"""Items with distances, at a precision that their float32 similarity lacks: copies, neighbours and samples."""
