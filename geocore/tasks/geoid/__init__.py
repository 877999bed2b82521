"""The geoid tool."""
