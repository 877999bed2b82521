"""Geoid and shift grids: one module for each format, recognised by content through `registry`."""
