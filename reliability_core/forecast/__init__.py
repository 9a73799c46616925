"""Failures to come: forecasts, their scores, spares and replacement."""
