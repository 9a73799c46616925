"""Lifetime tables, which are fitted with no store."""
