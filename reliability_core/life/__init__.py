"""Life data, distributions and their fits."""
