"""Measurements of speed and of statistical calibration. Run them with `make`."""
