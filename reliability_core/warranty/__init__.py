"""Warranty returns: their table, the life that they show, and the returns to come."""
