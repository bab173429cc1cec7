"""The live view and the drawing of each item, as plain data."""
