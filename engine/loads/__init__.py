"""Load files, their signals and frames, and load loops."""
