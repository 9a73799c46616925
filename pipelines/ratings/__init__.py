"""Handbook figures: ratings of components, and failure rates of parts."""
