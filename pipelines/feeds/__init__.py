"""Notice a dead feed: one kind of data, from the fleet or one site, that has stopped arriving."""
