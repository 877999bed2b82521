"""Projects: named jobs, the links between them, and the file that holds them."""
