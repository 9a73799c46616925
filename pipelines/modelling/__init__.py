"""Files for the modelling commands: lifetime tables and block diagrams."""
