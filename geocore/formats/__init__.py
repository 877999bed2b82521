"""Readers of what users paste and open, and writers of what they take away. Private."""
