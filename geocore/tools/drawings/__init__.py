"""Drawings, parcels and distances, for the tools that take points from one system to another."""
