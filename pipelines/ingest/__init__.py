"""Sources to staged days to spells."""
