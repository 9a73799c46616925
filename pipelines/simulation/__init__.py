"""Simulated fleets with known parameters, for the demo, the tests and the benchmarks."""

# It is written beside the logs, and is none itself.
TRUTH_FILE = "simulation.json"
