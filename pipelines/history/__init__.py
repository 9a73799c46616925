"""Join the stored facts into each component's past: who was at risk, when, and at what age."""
