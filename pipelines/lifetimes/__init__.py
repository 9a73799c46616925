"""Lifetime tables, which are fitted with no store, and the rows that describe a fit."""
