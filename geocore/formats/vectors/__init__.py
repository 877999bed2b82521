"""Files of GNSS vectors. Each format has a module, which gives a `Survey`."""
