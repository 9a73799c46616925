"""The mathematics of reliability: arrays and frames in, frozen results out."""
