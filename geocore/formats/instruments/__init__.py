"""Files that instruments and adjustment programs write, one module for each format."""
