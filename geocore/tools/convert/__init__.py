"""The conversion tool."""
