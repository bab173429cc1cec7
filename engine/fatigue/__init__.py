"""Cycle counting, spectra, stress and damage."""
