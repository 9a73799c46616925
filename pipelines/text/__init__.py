"""Results as text: sentences for people, and CSV and JSON for programs."""
