"""Drawings and GIS files. Their coordinates are changed in place, and every other byte is kept."""
