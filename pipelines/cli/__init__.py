"""Thin commands over the steps. Heavy imports stay inside them, so that help is instant."""
