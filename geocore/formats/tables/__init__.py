"""Tables: from text to cells, from cells to their meaning, and from there to numbers."""
