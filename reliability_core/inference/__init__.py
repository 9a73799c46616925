"""Maximum likelihood and profile bounds, for any model of a few parameters."""
