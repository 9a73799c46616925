"""What goes with failing more often, among units of the same age at the same time."""
