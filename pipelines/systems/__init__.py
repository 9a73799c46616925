"""Block diagrams from YAML files, with any field fits taken from the store."""
