"""A read-only web app over the store."""
