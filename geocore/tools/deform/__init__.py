"""The deformation tool: what moved between two surveys, or among several."""
