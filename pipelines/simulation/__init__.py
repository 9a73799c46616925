"""Simulated fleets with known parameters, for the demo, the tests and the benchmarks."""
