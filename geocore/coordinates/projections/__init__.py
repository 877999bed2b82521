"""Map projections, one class each."""
