"""Beams, and their equilibrium on bearings."""
