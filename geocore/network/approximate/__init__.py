"""Coordinates to start from, found from the observations alone."""
