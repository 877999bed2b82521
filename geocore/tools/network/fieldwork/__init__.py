"""A total station's book in a network job: the user's `edits`, `reducing` it to observations, and its `outcome`."""
