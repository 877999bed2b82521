"""The transformation tool."""
