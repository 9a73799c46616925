"""Rates, updates and forecasts for a fleet in the field."""
