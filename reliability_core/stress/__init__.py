"""Stress and life: acceleration, test plans, accelerated tests and parts counts."""
