"""The community around seeds, found without a look at the rest of the graph."""
