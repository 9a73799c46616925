"""What headers and status words mean, in logs, lifetime tables and frames alike."""
