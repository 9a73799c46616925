"""Spread the independent jobs of a step over threads, processes or a Dask cluster."""
