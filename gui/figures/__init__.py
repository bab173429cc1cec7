"""Draws the engine's plain-data figures."""
