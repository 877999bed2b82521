"""The epoch tool."""
