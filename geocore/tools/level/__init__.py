"""The levelling tool."""
