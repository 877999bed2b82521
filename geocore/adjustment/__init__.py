"""Least squares, its statistics, and the robust estimators. Private."""
