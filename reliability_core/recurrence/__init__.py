"""Units that are repaired, and so fail again and again."""
