"""Levelling networks: checks before the adjustment, the adjustment, and a drawing of it. Private."""
