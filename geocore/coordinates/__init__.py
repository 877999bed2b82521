"""Ellipsoids, projections, coordinate systems and plane geometry. Private."""
