"""Finding a coordinate system by words, and by the points that it is for."""
