"""Each figure is a function of data and an Axes."""
