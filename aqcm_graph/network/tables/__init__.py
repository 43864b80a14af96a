"""Tables as networks: DataFrames, and the rules that they share with files."""
