"""Rates, updates and forecasts for a fleet that is observed day by day."""
