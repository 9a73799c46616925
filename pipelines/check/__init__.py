"""Show how sources would be read, and write the blocks that fix that reading."""
