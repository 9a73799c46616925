"""Spells to result tables."""
